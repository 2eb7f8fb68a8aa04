// <paf-figure> labels its sketch at once, if it has one, and draws with Plotly once that has arrived.
(() => {
  const { plotting } = pafdash;
  const LEAST_PX = 100; // in less, as while a window is being resized, the margins leave no room for a plot
  let plotly = null;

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
      this.plot = this.querySelector(".plot");
      if (!this.plot) return;
      this.canvas = this.querySelector(".canvas"); // there is none where the sketch is the figure for good
      const sketch = this.querySelector(".sketch");
      this.sketch ??= sketch && new pafdash.Sketch(sketch, this.content.layout);
      this.watcher = new ResizeObserver(() => this.draw());
      for (const part of [this.plot, this.querySelector(".font-gauge")]) this.watcher.observe(part);
    }

    disconnectedCallback() {
      this.watcher?.disconnect();
      if (this.canvas) window.Plotly?.purge(this.canvas);
    }

    current() {
      const badge = this.querySelector(".provenance:not([hidden])");
      return plotting.current(this.content, badge.dataset.provenance === "simulated");
    }

    // The figure at the plot's size, in the page's font.
    fitted() {
      const { fontSize, fontFamily } = getComputedStyle(this.plot);
      const font = { size: parseFloat(fontSize), family: fontFamily };
      const figure = this.current();
      plotting.fit(figure, this.plot.clientWidth, this.plot.clientHeight, font);
      return { figure, font };
    }

    isShown() {
      return this.isConnected && this.plot.clientWidth >= LEAST_PX;
    }

    drawSketch() {
      const { figure, font } = this.fitted();
      const holds = this.sketch.holds(figure.layout);
      this.plot.classList.toggle("sketched", holds);
      if (!holds) return;
      this.sketch.follow(figure);
      this.label(figure, this.sketch.frame(figure.layout, font));
    }

    async draw() {
      if (this.sketch && this.dataset.state !== "drawn" && this.isShown()) this.drawSketch();
      if (!this.canvas) return;
      const library = await pafdash.loadPlotly().catch(() => null);
      if (!library) return void (this.dataset.state = "failed");
      if (!this.isShown()) return;
      const { figure, font } = this.fitted();
      this.sketch?.handOver(figure.layout, this.sketch.frame(figure.layout, font));
      const frame = await plotting.draw(this.canvas, figure, font);
      this.dataset.state = "drawn";
      this.label(figure, frame);
    }

    label(figure, frame) {
      this.frame = frame;
      this.spots = pafdash.placer(figure, frame);
      this.dispatchEvent(new Event("drawn"));
      this.mark(this.marks);
    }

    // Keeps the labels clear of points that move over the plot. `pafdash.placer` says what a mark is.
    mark(marks) {
      this.marks = marks;
      if (this.frame) plotting.showLabels(this.querySelector(".labels"), this.spots(marks), this.frame);
    }
  }

  customElements.define("paf-figure", Figure);
})();
