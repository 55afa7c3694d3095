// Sends the files that are dropped, chosen or pasted on the start page, and goes where they lead.
// Dash's own upload would pass them through a callback as text, and ignore a large one in silence.
(() => {
  const zone = () => document.getElementById("drop");
  const asFile = (text) => new File([text], "Pasted table");

  const chooser = Object.assign(document.createElement("input"), { type: "file", multiple: true, hidden: true });
  document.body.append(chooser);
  chooser.addEventListener("change", () => {
    send([...chooser.files]);
    chooser.value = ""; // so that the same file can be chosen again once it is mended
  });

  async function send(files) {
    const complain = (text) => window.paretolens.set("upload-complaint", { children: text });
    const drop = zone();
    if (!drop || !files.length || "sending" in drop.dataset) return;
    const names = files.map((file) => file.name);
    if (files.reduce((sum, file) => sum + file.size, 0) > Number(drop.dataset.mostBytes)) {
      const paths = names.map((name) => (/[^\w.-]/.test(name) ? `"${name}"` : name)).join(" ");
      const parts = { "{names}": names.join(" with "), "{paths}": paths };
      return complain(drop.dataset.tooLarge.replace(/\{\w+\}/g, (part) => parts[part]));
    }
    const body = new FormData();
    for (const file of files) body.append("files", file);
    complain("");
    drop.dataset.sending = "";
    try {
      const answer = await (await fetch("/upload", { method: "POST", body })).json();
      if (answer.address) return window.location.assign(answer.address);
      complain(answer.complaint);
    } catch {
      complain(`${names.join(" with ")} could not be sent. Is it a file, and is Paretolens still running?`);
    }
    delete drop.dataset.sending;
  }

  // The Back button may bring the page back exactly as it was left.
  window.addEventListener("pageshow", () => delete zone()?.dataset.sending);

  document.addEventListener("click", (event) => {
    if (event.target.closest?.("#drop")) chooser.click();
    if (event.target.closest?.("#read-pasted")) send([asFile(document.getElementById("pasted").value)]);
  });

  // A spreadsheet puts a picture of the cells on the clipboard beside their text.
  document.addEventListener("paste", (event) => {
    if (!zone() || event.target.closest?.("input, textarea")) return;
    const text = event.clipboardData.getData("text/plain");
    const files = [...event.clipboardData.files];
    send(text.trim().includes("\n") || (text && !files.length) ? [asFile(text)] : files);
  });

  // The whole page takes a drop, since the browser would otherwise leave it to show the file.
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      if (!zone() || !event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      zone().toggleAttribute("data-over", type === "dragover");
      if (type === "drop") send([...event.dataTransfer.files]);
    });
  }
})();
