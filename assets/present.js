// Turns a deck's slides by arrow key, clicker or button, and shrinks a long one until it fits the screen.
// One that would be too small to read is paged through instead.
(() => {
  const buttons = [...document.querySelectorAll("[data-turns]")];
  if (!buttons.length) return;
  const SMALLEST = 0.6;
  const TURNS = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1 };
  const main = document.getElementById("main");
  let at = buttons.findIndex((button) => button.ariaCurrent);

  function fit() {
    for (const part of main.querySelectorAll(".fitted")) {
      const holder = part.parentElement.closest(".card, .slide, .deck-figures");
      const over = (each) => each.scrollHeight > each.clientHeight + 1 || each.scrollWidth > each.clientWidth + 1;
      part.style.zoom = 1;
      for (let zoom = 0.96; zoom > SMALLEST && [holder, ...part.querySelectorAll(".table")].some(over); zoom -= 0.04) part.style.zoom = zoom;
    }
    markMore();
  }

  const longPart = () => [...main.querySelectorAll(".slide, .inputs, .deck-figures")].find((part) => part.scrollHeight > part.clientHeight + 2);
  const hasMore = (part, step) => part && (step > 0 ? part.scrollHeight - part.clientHeight - part.scrollTop : part.scrollTop) > 2;
  const markMore = () => (document.getElementById("more-below").hidden = !hasMore(longPart(), 1));

  function turn(place) {
    at = Math.min(Math.max(place, 0), buttons.length - 1);
    buttons.forEach((button, each) => (button.ariaCurrent = each === at ? "step" : null));
    main.dataset.showing = buttons[at].dataset.turns;
    pafdash.address.set({ panel: at ? main.dataset.showing : null });
    // A reply that is on its way is for the address as it was.
    if (main.classList.contains("stale") || !("ready" in main.dataset)) pafdash.region.refresh();
    if (buttons.includes(document.activeElement)) buttons[at].focus();
    fit();
  }

  // Before the sliders hear it, since a clicker's Page Down must never move a number.
  function pressed(event) {
    const { key, target, altKey, ctrlKey, metaKey } = event;
    const editing = target.matches("input, select, textarea") && !key.startsWith("Page");
    if (!(key in TURNS) || altKey || ctrlKey || metaKey || editing || target.closest("dialog")) return;
    event.preventDefault();
    event.stopPropagation();
    const [part, step] = [longPart(), TURNS[key]];
    hasMore(part, step) ? part.scrollBy(0, 0.8 * step * part.clientHeight) : turn(at + step);
  }

  addEventListener("keydown", pressed, true);
  // Some clickers send arrows, so a slider lets go of the keys once the mouse lets go of it.
  addEventListener("pointerup", ({ target }) => target.type === "range" && target.blur());
  buttons.forEach((button, place) => button.addEventListener("click", () => turn(place)));
  const fullScreen = document.getElementById("full-screen");
  fullScreen.hidden = !document.fullscreenEnabled; // an iPhone has none
  fullScreen.addEventListener("click", () => (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen()));
  addEventListener("resize", fit);
  addEventListener("scroll", markMore, true);
  addEventListener("drawn", () => requestAnimationFrame(markMore), true); // until then, a figure has its former size
  for (const kind of ["region-filled", "address-changed"]) document.addEventListener(kind, fit);
  turn(at);
})();
