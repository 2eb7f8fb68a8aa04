// Downloads a figure as CSV, PNG or SVG, always with its provenance and source.
(() => {
  const { page } = pafdash;
  const { plotText } = pafdash.lettering;
  const FRENCH = page.symbols.decimal === ",";

  function about(figure) {
    const text = (selector) => figure.querySelector(selector).textContent;
    const stillDemo = [...document.querySelectorAll("#still-demo > :not([hidden])")].map((piece) => piece.textContent.trim());
    const source = [figure.querySelector("[data-sources]").dataset.sources, figure.querySelector("[data-settings]")?.textContent, stillDemo.join(" ")];
    return { title: text("h2"), provenance: text(".provenance:not([hidden])"), source: source.filter(Boolean).join(" · ") };
  }

  // A spreadsheet runs text that starts like a formula, unless an apostrophe leads it.
  const quoted = (text) => `"${(/^\s*[=+\-@]/.test(text) ? `'${text}` : text).replaceAll('"', '""')}"`;

  function csv(figure) {
    const { provenance, source } = about(figure);
    const [head, ...body] = figure.querySelector("details table").rows;
    const headings = [...head.cells].map((cell) => cell.textContent);
    const extras = [[page.words.provenance, provenance], [page.words.source, source]].filter(([name]) => !headings.includes(name));
    const field = (cell) => cell.dataset.raw?.replace(".", page.symbols.decimal) ?? quoted(cell.textContent);
    const lines = [
      [...headings, ...extras.map(([name]) => name)].map(quoted),
      ...body.map((row) => [...[...row.cells].map(field), ...extras.map(([, value]) => quoted(value))]),
    ];
    // French Excel expects semicolons, and either needs the byte-order mark to see UTF-8.
    const content = `\ufeff${lines.map((line) => line.join(FRENCH ? ";" : ",")).join("\r\n")}\r\n`;
    return URL.createObjectURL(new Blob([content], { type: "text/csv" }));
  }

  async function image(figure, format) {
    const { title, provenance, source } = about(figure);
    const { data, layout } = figure.current();
    const { width = 1200, height = 750 } = layout;
    const credit = `${provenance} · ${source} · pafdash`.match(/.{1,140}(\s|$)|.{140}/g);
    const subtitle = { text: plotText(credit), font: { size: 13 } };
    layout.title = { text: `<b>${plotText([title])}</b>`, subtitle, x: 0.01, y: 1, yanchor: "top", pad: { t: 30 } };
    layout.margin = { l: 24, r: 36, b: 24, t: 85 + 18 * credit.length };
    layout.font.size = 16;
    for (const label of layout.meta.labels) if (label.name === "simulated") label.size = 2.5;
    for (const trace of data) trace.visible = true;
    const plotly = await pafdash.loadPlotly();
    return plotly.toImage(await pafdash.plotting.labelled({ data, layout }, { width, height }), { format, width, height, scale: format === "png" ? 2 : 1 });
  }

  document.addEventListener("click", async ({ target }) => {
    const kind = target.dataset?.export;
    if (!kind) return;
    const figure = target.closest("paf-figure");
    const href = kind === "csv" ? csv(figure) : await image(figure, kind);
    const download = `${page.path.split("/")[1]}-${figure.id.replace("figure-", "")}.${kind}`;
    Object.assign(document.createElement("a"), { href, download }).click();
  });
})();
