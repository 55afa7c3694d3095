// What the other scripts share. Dash loads the assets in alphabetical order, so this comes first.
window.dash_clientside = window.dash_clientside || {};
window.dash_clientside.paretolens = {};

window.paretolens = {
  // The functions that `wiring.in_browser` can name.
  callbacks: window.dash_clientside.paretolens,
  pointer: { isDown: false, shift: false },
  waitingGraphs: new Set(),

  get: (id, prop) => window.dash_component_api.getLayout(id)?.props[prop],
  set: (id, props) => window.dash_clientside.set_props(id, props),
  sleep: (milliseconds) => new Promise((wake) => setTimeout(wake, milliseconds)),
  plotOf: (id) => document.querySelector(`#${id} .js-plotly-plot`),

  /** React hears of a new text only through the input's own setter, and an event. */
  retype(input, text) {
    Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(input, text);
    input.dispatchEvent(new Event("input", { bubbles: true }));
  },

  /** Whether Dash has a callback waiting or out, of those that `counts` accepts. */
  isCalling(counts = () => true) {
    const waiting = window.store.getState().callbacks;
    const stages = ["requested", "prioritized", "blocked", "executing", "watched", "executed"];
    return stages.some((stage) => waiting[stage].some(counts));
  },

  isBusy() {
    const isDrawing = document.querySelector(".dash-graph--pending") !== null;
    return this.isCalling() || isDrawing || this.waitingGraphs.size > 0;
  },

  /** Wait until the page is at rest, so that a slow one is never sent more than it can draw. */
  async rest() {
    while (this.isBusy() || this.pointer.isDown) await this.sleep(40);
  },
};

// The other half of shown.py. The gate's own data comes last, and the controls' values first.
// Where null is wanted, any value will do, and so does none right after one.
window.paretolens.callbacks.openGate = (...values) => {
  const { wanted, turn, had } = values.at(-1);
  const has = Boolean(values[wanted.indexOf(null)]);
  const isShown = wanted.every((value, at) => (value === null ? has || had : values[at] === value));
  return isShown ? { wanted, turn: turn + 1, had: has } : window.dash_clientside.no_update;
};

for (const type of ["pointerdown", "pointerup", "pointercancel", "pointermove", "blur"]) {
  window.addEventListener(
    type,
    (event) => {
      if (type === "blur" && event.target !== window) return;
      window.paretolens.pointer = { isDown: event.buttons > 0, shift: Boolean(event.shiftKey) };
    },
    true,
  );
}
