// <paf-figure> draws its Plotly figure once Plotly has arrived. Nothing else on a page waits for that.
(() => {
  const NARROW_PX = 520;
  const LEAST_PX = 100; // in less, as while a window is being resized, the margins leave no room for a plot
  const CONFIG = { displayModeBar: false, displaylogo: false, showSendToCloud: false, doubleClick: false, showTips: false };
  let plotly = null;

  // Plotly reads tags in its text.
  pafdash.plotText = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

  pafdash.loadPlotly = () =>
    (plotly ??= new Promise((resolve, reject) => {
      if (window.Plotly) return resolve(window.Plotly);
      const script = Object.assign(document.createElement("script"), { src: pafdash.page.plotly, fetchPriority: "low" });
      script.onload = () => resolve(window.Plotly);
      script.onerror = () => {
        plotly = null;
        reject(new Error("Plotly did not load"));
      };
      // On a slow link, Dash's smaller scripts go first.
      if (document.readyState === "complete") document.head.append(script);
      else addEventListener("load", () => document.head.append(script));
    }));

  // Text follows the page's size. Labels and traces named "wide" need room, and "fit:N" ones must fit in N axis units.
  function fitted(layout, canvas) {
    const { clientWidth: width, clientHeight: height } = canvas;
    const size = parseFloat(getComputedStyle(canvas).fontSize);
    const [low, high] = layout.xaxis.range;
    const fit = (label) => {
      const room = label.name?.startsWith("fit:") ? (label.name.slice(4) / (high - low)) * (width - 4.5 * size) : Infinity;
      return label.text.replace(/<.*?>/g, "").length * size * 0.5 > room ? { ...label, textangle: -90 } : label;
    };
    const annotations = layout.annotations.filter((label) => label.name !== "wide" || width > NARROW_PX).map(fit);
    layout.xaxis.nticks = Math.min(9, Math.floor(width / (5 * size)));
    for (const font of [layout.font, layout.xaxis.title?.font, layout.yaxis.title?.font]) if (font) font.size = size;
    return { ...layout, width, height, annotations };
  }

  // A cell's figure as a download gives it.
  pafdash.rawFigure = (value, format) => (Number.isFinite(value) ? pafdash.numbers.settle(value * (format.percent ? 100 : 1)) : "");

  // A row for a figure's table, from pairs of a value and its format.
  pafdash.tableRow = (name, cells) => {
    const row = Object.assign(document.createElement("tr"), { className: "drawn" });
    row.append(Object.assign(document.createElement("th"), { scope: "row", textContent: name }));
    for (const [value, format] of cells) {
      const cell = Object.assign(row.insertCell(), { textContent: pafdash.numbers.write(value, format, pafdash.page.symbols) });
      cell.dataset.raw = pafdash.rawFigure(value, format);
    }
    return row;
  };

  class Figure extends HTMLElement {
    connectedCallback() {
      this.content ??= JSON.parse(this.dataset.figure);
      this.canvas = this.querySelector(".canvas");
      if (!this.canvas) return;
      this.watcher = new ResizeObserver(() => this.draw());
      this.watcher.observe(this.canvas);
    }

    disconnectedCallback() {
      this.watcher?.disconnect();
      if (this.canvas) window.Plotly?.purge(this.canvas);
    }

    // A sandbox's figure stops being simulated once its inputs have all been typed over. The badge says which it is now.
    current() {
      const content = structuredClone(this.content);
      // A point given as { node, value } follows the sandbox's graph, on a page that has one.
      const followed = (point) => (point?.node === undefined ? point : (pafdash.results?.[point.node] ?? point.value));
      for (const trace of content.data) Object.assign(trace, { x: trace.x?.map(followed), y: trace.y?.map(followed) });
      const simulated = this.querySelector(".provenance:not([hidden])").dataset.provenance === "simulated";
      content.layout.annotations = content.layout.annotations.filter((label) => simulated || label.name !== "simulated");
      return content;
    }

    async draw() {
      const library = await pafdash.loadPlotly().catch(() => null);
      if (!library) return void (this.dataset.state = "failed");
      if (!this.isConnected || this.canvas.clientWidth < LEAST_PX) return;
      const { data, layout } = this.current();
      const narrow = this.canvas.clientWidth <= NARROW_PX;
      for (const { marker } of data) if (narrow && typeof marker?.size === "number") marker.size *= 0.75;
      await library.react(this.canvas, data.filter((trace) => !narrow || trace.name !== "wide"), fitted(layout, this.canvas), CONFIG);
      this.dataset.state = "drawn";
      this.dispatchEvent(new Event("drawn"));
    }

    // The plotting area, in pixels from the canvas's corner.
    area() {
      const [inner, outer] = [this.canvas.querySelector(".nsewdrag"), this.canvas].map((part) => part?.getBoundingClientRect());
      return inner && { left: inner.left - outer.left, top: inner.top - outer.top, width: inner.width, height: inner.height };
    }
  }

  customElements.define("paf-figure", Figure);
})();
