// The grid of results behaves like a spreadsheet: a block of cells is pasted across it, and Enter
// and the arrows move up and down. What is typed for an experiment that is due outlasts closing it.
(() => {
  const app = window.paretolens;

  function placeOf(target) {
    const grid = target.closest?.(".entry-grid");
    if (!grid || !target.matches("input")) return null;
    const rows = [...grid.tBodies[0].rows].map((row) => [...row.querySelectorAll("input")]);
    const row = rows.findIndex((boxes) => boxes.includes(target));
    return { rows, row, column: rows[row].indexOf(target) };
  }

  document.addEventListener("paste", (event) => {
    const place = placeOf(event.target);
    const text = event.clipboardData?.getData("text/plain").replace(/\r?\n$/, "") ?? "";
    if (!place || !/[\t\n]/.test(text)) return;
    event.preventDefault();
    const { rows, row, column } = place;
    const block = text.split(/\r?\n/).map((line) => line.split("\t"));
    const fits = block.every((cells, down) => cells.every((cell, along) => !cell.trim() || rows[row + down]?.[column + along]));
    const trouble = "Those cells do not fit from there, so nothing was pasted. Start further up or left, or take them in as a lab sheet.";
    app.set("grid-paste", { children: fits ? "" : trouble });
    if (!fits) return;
    block.forEach((cells, down) =>
      cells.forEach((cell, along) => {
        const box = rows[row + down]?.[column + along];
        if (box) app.retype(box, cell.trim());
      }),
    );
  });

  const draftOf = (box) => `draft ${location.pathname} ${box.id} ${box.ariaLabel}`;
  const restored = new WeakSet();

  document.addEventListener("input", ({ target }) => {
    if (target.closest?.(".entry-grid.drafted")) sessionStorage.setItem(draftOf(target), target.value);
  });

  new MutationObserver(() => {
    for (const box of document.querySelectorAll(".entry-grid.drafted input")) {
      const text = restored.has(box) ? null : sessionStorage.getItem(draftOf(box));
      restored.add(box);
      if (text !== null) setTimeout(() => app.retype(box, text));
    }
  }).observe(document.documentElement, { childList: true, subtree: true });

  document.addEventListener("keydown", (event) => {
    const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    const place = step && placeOf(event.target);
    if (!place) return;
    event.preventDefault();
    place.rows[place.row + step]?.[place.column].focus();
  });
})();
