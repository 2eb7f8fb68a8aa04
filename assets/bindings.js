// Keeps the elements that pafdash.views.writer.LiveWriter marked in step with the graph's results.
(() => {
  function bind(root, formats, symbols) {
    const watch = (attribute, show) =>
      [...root.querySelectorAll(`[data-${attribute}]`)].map((element) => ({ element, node: Number(element.dataset[attribute]), show }));
    const bindings = [
      ...watch("node", (element, value) => {
        const [format, cell] = [formats[element.dataset.format], element.closest("[data-raw]")];
        const text = pafdash.numbers.write(value, format, symbols);
        // Changing a text costs the browser less layout than replacing it, and an unchanged one costs none.
        if (element.firstChild.data !== text) element.firstChild.data = text;
        if (cell) cell.dataset.raw = pafdash.rawFigure(value, format);
      }),
      ...watch("size", (element, value) => element.style.setProperty("--size", value)),
      ...watch("when", (element, value) => element.toggleAttribute("hidden", !(value > 0))),
      ...watch("pick", (element, value) => (element.dataset.look = element.dataset.names.split(" ")[value] ?? "unknown")),
    ];
    let last = [];
    return (results) => {
      for (const { element, node, show } of bindings) if (!Object.is(results[node], last[node])) show(element, results[node]);
      last = results;
    };
  }

  pafdash.bind = bind;
})();
