// Fits a figure to its size, has Plotly draw it, and writes its labels: over a plot on a page, or into a picture.
(() => {
  const { widthOf, plotText, rewrapped, LINE_EM } = pafdash.lettering;
  const NARROW_PX = 520;
  const BACKING = "rgba(255,255,255,0.85)";
  const CONFIG = { displayModeBar: false, displaylogo: false, showSendToCloud: false, doubleClick: false, showTips: false };

  // A point given as { node, value } follows the page's graph, where there is one.
  const followed = (point) => (point?.node === undefined ? point : (pafdash.results?.[point.node] ?? point.value));

  // A copy of a figure as it stands now. It stops being simulated once its inputs have all been typed over.
  function current(content, simulated) {
    const { data, layout } = structuredClone(content);
    for (const trace of data) Object.assign(trace, { x: trace.x?.map(followed), y: trace.y?.map(followed) });
    layout.meta.labels = layout.meta.labels.filter((label) => simulated || label.name !== "simulated");
    return { data, layout };
  }

  // Keeps only the given ticks that have room, from the first on.
  function thinTicks(axis, length, roomFor) {
    const [low, high] = axis.range;
    let reached = -Infinity;
    const kept = axis.tickvals.map((value, at) => [value, axis.ticktext[at]]).filter(([value, text]) => {
      const middle = (length * (value - low)) / (high - low);
      if (middle - roomFor(text) / 2 < reached) return false;
      reached = middle + roomFor(text) / 2;
      return true;
    });
    Object.assign(axis, { tickvals: kept.map(([value]) => value), ticktext: kept.map(([, text]) => text) });
  }

  // Changes the figure in place. Titles wrap, ticks thin out, and a narrow plot loses its traces named "wide".
  function fit({ data, layout }, width, height, font) {
    const { xaxis, yaxis, margin } = layout;
    const across = width - margin.l - margin.r - 5.5 * font.size;
    const up = height - margin.t - margin.b - (layout.showlegend ? 7 : 4) * font.size;
    for (const trace of width > NARROW_PX ? [] : data) {
      if (trace.name === "wide") trace.visible = false;
      if (typeof trace.marker?.size === "number") trace.marker.size *= 0.75;
    }
    for (const trace of layout.showlegend ? data : []) trace.name &&= rewrapped(trace.name, across - 2 * font.size, font);
    for (const [{ title }, room] of [[xaxis, across], [yaxis, up]]) {
      if (title) Object.assign(title, { text: rewrapped(title.text, room, font), font: { ...title.font, size: font.size } });
    }
    const widestTick = Math.max(...xaxis.range.map((end) => widthOf(end.toLocaleString("en", { maximumSignificantDigits: 3 }), font)));
    xaxis.nticks = Math.max(2, Math.min(9, Math.floor(across / (widestTick + 1.2 * font.size))));
    if (xaxis.dtick && xaxis.range[1] - xaxis.range[0] > xaxis.nticks) delete xaxis.dtick;
    if (xaxis.ticktext) thinTicks(xaxis, across, (text) => widthOf(text, font) + 0.4 * font.size);
    Object.assign(layout, { width, height, font: { ...layout.font, ...font } });
  }

  // The plotting area, with its place in pixels from the corner of the whole plot.
  function frameOf({ left, top, width, height }, { xaxis, yaxis }, font) {
    const share = (value, [low, high]) => (value - low) / (high - low);
    const ranges = [[...xaxis.range], [...yaxis.range]];
    return { left, top, width, height, font, ranges, x: (value) => width * share(value, ranges[0]), y: (value) => height * (1 - share(value, ranges[1])) };
  }

  // Gives the frame that Plotly chose.
  async function draw(element, { data, layout }, font) {
    await Plotly.react(element, data, { ...layout, meta: undefined }, CONFIG); // it would fill `%{meta}` in a user's text
    const area = element.querySelector(".nsewdrag");
    const [left, top, width, height] = ["x", "y", "width", "height"].map((name) => Number(area.getAttribute(name)));
    return frameOf({ left, top, width, height }, element.layout, font);
  }

  function svg(tag, attributes, ...children) {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.append(...children);
    return element;
  }

  function asSvg({ label, lines, font, turned, box, x, y, leader, backed }) {
    const baseline = (at) => y + font.size * (LINE_EM * (at - (lines.length - 1) / 2) + 0.35);
    const style = { "font-size": font.size, "font-weight": font.bold ? 700 : 400, "text-anchor": "middle", transform: `rotate(${turned ? -90 : 0} ${x} ${y})` };
    const spans = lines.map((line, at) => svg("tspan", { x, y: baseline(at) }, at ? ` ${line}` : line));
    const group = svg("g", { fill: label.colour }, svg("text", style, ...spans));
    if (backed) group.prepend(svg("rect", { x: box.left, y: box.top, width: box.right - box.left, height: box.bottom - box.top, rx: 3, fill: label.backing ?? BACKING }));
    if (leader) group.prepend(svg("path", { d: `M${leader.join("L")}`, stroke: label.colour, "stroke-width": 0.8 }), svg("circle", { cx: leader[0][0], cy: leader[0][1], r: 2.5 }));
    return group;
  }

  // Shows these spots in an <svg>, and leaves alone those that it shows already.
  function showLabels(overlay, spots, { left, top, width, height }) {
    Object.assign(overlay.style, { left: `${left}px`, top: `${top}px`, width: `${width}px`, height: `${height}px` });
    const wanted = spots.map((spot) => (spot.element ??= asSvg(spot)));
    for (const shown of [...overlay.children]) if (!wanted.includes(shown)) shown.remove();
    overlay.append(...wanted.filter((element) => !element.isConnected));
  }

  function asAnnotations({ label, lines, font, turned, x, y, leader, backed }, frame) {
    const at = ([across, down]) => ({ xref: "x domain", yref: "y domain", x: across / frame.width, y: 1 - down / frame.height });
    const words = {
      ...at([x, y]),
      text: font.bold ? `<b>${plotText(lines)}</b>` : plotText(lines),
      font: { color: label.colour, size: font.size },
      textangle: turned ? -90 : 0,
      bgcolor: backed ? (label.backing ?? BACKING) : undefined,
      xanchor: "center",
      yanchor: "middle",
      borderpad: 0,
      showarrow: false,
    };
    if (!leader) return [words];
    const [point, end] = leader;
    return [{ ...at(point), text: "", ax: end[0] - point[0], ay: end[1] - point[1], arrowcolor: label.colour, arrowhead: 6, arrowwidth: 0.8, arrowsize: 1.4 }, words];
  }

  // The figure with its labels inside it, for `Plotly.toImage`. It is drawn once out of sight, to find its frame.
  async function labelled(figure, { width, height }) {
    const { size, family } = figure.layout.font;
    const stage = document.body.appendChild(Object.assign(document.createElement("div"), { style: "position:fixed;visibility:hidden" }));
    try {
      fit(figure, width, height, { size, family });
      const frame = await draw(stage, figure, { size, family });
      const annotations = pafdash.placer(figure, frame)().flatMap((spot) => asAnnotations(spot, frame));
      return { data: figure.data, layout: { ...stage.layout, annotations } };
    } finally {
      Plotly.purge(stage);
      stage.remove();
    }
  }

  pafdash.plotting = { followed, current, fit, frameOf, draw, showLabels, labelled };
})();
