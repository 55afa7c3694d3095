// The browser's side of the forms in panels/prefer.
(() => {
  const app = window.paretolens;

  app.callbacks.showWay = (chosen) =>
    window.dash_clientside.callback_context.outputs_list.map(({ id }) => id !== `way-${chosen}`);

  app.callbacks.gather = (values) => values;

  app.callbacks.hideChosen = (chosen, options) => options.map(({ value }) => chosen.includes(value));

  app.callbacks.slideOrType = (typed, slid) => {
    const { no_update, callback_context } = window.dash_clientside;
    const number = parseFloat(typed);
    if (number === slid) return [no_update, no_update];
    if (callback_context.triggered_id.kind === "aim-slider") return [slid, no_update];
    return [no_update, Number.isNaN(number) ? no_update : number];
  };

  app.callbacks.walkTo = (at, route, study) => {
    if (!route) return [true, ""];
    app.set("focus", { data: { study, value: route.ids[at] } });
    if (at === 0) setTimeout(() => document.querySelector("#walking [role=slider]").focus(), 100);
    return [false, `Step ${at} of ${route.ids.length - 1}; ← and → go on.`];
  };

  // While a target is being placed, a pane over the plot takes the click in place of Plotly.
  document.addEventListener("click", (event) => {
    if (event.target.closest?.("[data-places]")) {
      if (app.get("view", "value") === "3d") app.set("view", { value: "2d" });
      app.set("placing", { hidden: false });
    } else if (event.target.closest?.("#placing")) {
      app.set("placing", { hidden: true });
      const placed = valuesAt(event);
      if (placed) app.act("place_target", { placed, typed: app.get("aim-draft", "data") ?? null });
    }
  });

  document.addEventListener("keydown", ({ key }) => {
    if (key === "Escape" && document.getElementById("placing")) app.set("placing", { hidden: true });
  });

  function valuesAt({ clientX, clientY }) {
    const plot = app.plotOf("front");
    const box = plot.getBoundingClientRect();
    const pixels = [clientX - box.x, clientY - box.y];
    for (const { xaxis, yaxis } of Object.values(plot._fullLayout._plots ?? {})) {
      const axes = [xaxis, yaxis];
      const along = axes.map((axis, i) => pixels[i] - axis._offset);
      if (!along.every((pixel, i) => pixel >= 0 && pixel <= axes[i]._length)) continue;
      const names = app.columnsOn(axes.map((axis) => axis._id));
      return Object.fromEntries(names.map((name, i) => [name, axes[i].p2d(along[i])]));
    }
    return null;
  }
})();
