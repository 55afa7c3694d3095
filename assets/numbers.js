// Shows below each number box how its text is read. The reading is the server's, in
// panels/number_box.py: nothing here makes a number of a text.
(() => {
  const app = window.paretolens;
  const PAUSE = 150; // milliseconds, so that "70,0" is not commented on while "70,000" is typed
  const answered = new WeakMap();
  let timer = null;

  const question = (box) => {
    const asked = app.withCurrentValues(JSON.parse(box.dataset.number));
    return JSON.stringify({ ...asked, text: box.querySelector("input").value });
  };

  const offersWords = (box) => box.querySelector("input") && box.dataset.number.includes('"words": {');

  async function readChanged() {
    const due = [...document.querySelectorAll("[data-number]")]
      .filter((box) => answered.has(box) || box.querySelector("input")?.value || offersWords(box))
      .map((box) => ({ box, asked: question(box) }))
      .filter(({ box, asked }) => answered.get(box) !== asked);
    if (!due.length) return;
    for (const { box, asked } of due) answered.set(box, asked);
    const body = `[${due.map(({ asked }) => asked)}]`;
    const request = { method: "POST", headers: { "Content-Type": "application/json" }, body };
    // If the server is gone, the poll says so; an earlier text's reading must not stay.
    const answers = await fetch("/_numbers", request).then((answer) => answer.json()).catch(() => []);
    due.forEach(({ box, asked }, n) => {
      if (answered.get(box) === asked) show(box, answers[n] ?? {});
    });
  }

  function show(box, { sentence = "", trouble = "", readings = [], value = null }) {
    const input = box.querySelector("input");
    const buttons = readings.map((text) =>
      Object.assign(document.createElement("button"), { textContent: text, onclick: () => choose(input, text) }),
    );
    box.querySelector(".number-reading").replaceChildren(...[trouble || sentence].filter(Boolean), ...buttons);
    input.setAttribute("aria-invalid", Boolean(trouble));
    box.dispatchEvent(new CustomEvent("number-read", { bubbles: true, detail: value }));
  }

  function choose(input, text) {
    app.retype(input, text);
    input.focus();
  }

  // React mirrors a box's text in its attribute, whether it was typed, restored or set by an action.
  // A change elsewhere may be that of a box's unit.
  new MutationObserver((changes) => {
    if (changes.some(({ type, target }) => type === "attributes" && target === document.activeElement)) {
      clearTimeout(timer);
      timer = null;
    }
    timer ??= setTimeout(() => {
      timer = null;
      readChanged();
    }, PAUSE);
  }).observe(document.documentElement, { childList: true, subtree: true, attributeFilter: ["value"] });
})();
