// Lists the texts that overlap, are cut off, or have data drawn through them. It reads only what the browser drew.
() => {
  const SLACK_PX = 1; // boxes are rounded, and letters lean a little out of them
  const THINNEST_PX = 1.2; // a thinner line is a grid or a leader, and can be read through
  const SAMPLE_PX = 2;
  const ARROW_PX = 16; // of a menu
  const root = document.documentElement;
  const pen = document.createElement("canvas").getContext("2d");
  const faults = new Set();

  function remembered(find) {
    const known = new Map();
    return (key) => (known.has(key) ? known : known.set(key, find(key))).get(key);
  }

  const styleOf = remembered((element) => getComputedStyle(element));
  const boxOf = remembered((element) => element.getBoundingClientRect());
  const isShown = (element) => element.checkVisibility({ visibilityProperty: true, opacityProperty: true });
  const nameOf = (element) => element.localName + (element.id ? `#${element.id}` : [...element.classList].map((name) => `.${name}`).join(""));
  const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

  function report(text, fault) {
    const plot = text.element.closest(".plot, .fan");
    const place = plot ? `plot of ${nameOf(plot.closest("[id]"))}` : `${nameOf(text.element)} in ${nameOf(text.element.closest("[id], body"))}`;
    faults.add(`${place}: “${text.words}” ${fault}`);
  }

  // Texts

  const turnOf = remembered((element) => {
    if (!element) return 0;
    const { transform, rotate } = styleOf(element);
    const { a, b } = element.getScreenCTM?.() ?? new DOMMatrix(transform);
    if (element instanceof SVGElement) return Math.atan2(b, a);
    return Math.atan2(b, a) + ((parseFloat(rotate) || 0) * Math.PI) / 180 + turnOf(element.parentElement);
  });

  // A line's box has room above and below its letters, and close lines share that room. This is the letters' own box.
  function inkOf(line, element, letters) {
    const turn = turnOf(element) + (styleOf(element).writingMode.startsWith("horizontal") ? 0 : Math.PI / 2);
    const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
    const fontHeight = letters.fontBoundingBoxAscent + letters.fontBoundingBoxDescent;
    const slanted = Math.abs(cos * sin) > 0.01;
    let [length, height] = Math.abs(cos) > 0.5 ? [line.width, line.height] : [line.height, line.width];
    if (slanted) {
      height = fontHeight * element.currentCSSZoom;
      length = (line.width + line.height) / (Math.abs(cos) + Math.abs(sin)) - height;
    }
    const down = (fromBaseline) => ((letters.fontBoundingBoxAscent + fromBaseline) / fontHeight - 0.5) * height;
    const [top, bottom] = [down(-letters.actualBoundingBoxAscent), down(letters.actualBoundingBoxDescent)];
    const [middleX, middleY] = [line.left + line.width / 2, line.top + line.height / 2];
    const corners = [[-length / 2, top], [length / 2, top], [length / 2, bottom], [-length / 2, bottom]];
    const placed = corners.map(([x, y]) => [middleX + x * cos - y * sin, middleY + x * sin + y * cos]);
    const [xs, ys] = [0, 1].map((axis) => placed.map((corner) => corner[axis]));
    const box = { left: Math.min(...xs), right: Math.max(...xs), top: Math.min(...ys), bottom: Math.max(...ys) };
    return { corners: placed, sides: [[cos, sin], [-sin, cos]], slanted, box };
  }

  function measure(element, words) {
    const { fontStyle, fontWeight, fontSize, fontFamily } = styleOf(element);
    pen.font = `${fontStyle} ${fontWeight} ${fontSize} ${fontFamily}`;
    return pen.measureText(words);
  }

  // Elements and text nodes, less those that are hidden, folded away or only for screen readers.
  function laidOut(node, found = []) {
    if (node instanceof Element) {
      const { display, clipPath } = styleOf(node);
      if (display === "none" || clipPath === "inset(50%)" || node.id === "js-plotly-tester") return found;
    }
    found.push(node);
    const isFolded = node.localName === "details" && !node.open;
    for (const child of isFolded ? node.querySelectorAll(":scope > summary") : node.childNodes) laidOut(child, found);
    return found;
  }

  function drawnTexts(nodes) {
    const texts = [];
    const range = document.createRange();
    for (const node of nodes.filter((each) => each instanceof Text)) {
      const [element, words] = [node.parentElement, node.data.trim()];
      if (!words || !isShown(boxed(element))) continue;
      range.setStart(node, node.data.indexOf(words));
      range.setEnd(node, node.data.indexOf(words) + words.length);
      const lines = [...range.getClientRects()].filter((line) => line.width > 0.5 && line.height > 0.5);
      const letters = measure(element, words);
      for (const line of lines) texts.push({ node, element, words: words.slice(0, 50), ...inkOf(line, element, letters) });
    }
    return texts;
  }

  const boxed = (element) => (styleOf(element).display === "contents" ? boxed(element.parentElement) : element);

  // Clipping

  // The ancestors that can cut an element off, innermost first. A positioned one escapes those that do not place it.
  const framesOf = remembered((element) => {
    const { position } = styleOf(element);
    const places = (each) => ["transform", "translate", "rotate"].some((name) => styleOf(each)[name] !== "none") || styleOf(each).position !== "static";
    let parent = position === "fixed" ? null : element.parentElement;
    while (position === "absolute" && parent && !places(parent)) parent = parent.parentElement;
    return element === root ? [] : [...windowsOf(element), ...(parent ? framesOf(parent) : [])];
  });

  function windowsOf(element) {
    const { overflowX, overflowY, display, clipPath } = styleOf(element);
    const box = boxOf(element);
    const clip = element instanceof SVGElement && document.getElementById(clipPath.match(/#([^"]+)/)?.[1])?.querySelector("rect");
    if (clip) {
      const { x, y, width, height } = Object.fromEntries(["x", "y", "width", "height"].map((name) => [name, clip[name].baseVal.value]));
      const [near, far] = [new DOMPoint(x, y), new DOMPoint(x + width, y + height)].map((point) => point.matrixTransform(element.getScreenCTM()));
      return [{ element, box: { left: near.x, top: near.y, right: far.x, bottom: far.y }, overflow: ["hidden", "hidden"] }];
    }
    const canClip = element instanceof SVGElement ? element.localName === "svg" : !["inline", "contents"].includes(display);
    return canClip && (overflowX !== "visible" || overflowY !== "visible") ? [{ element, box, overflow: [overflowX, overflowY] }] : [];
  }

  // Nobody should have to scroll a page sideways.
  const pageScrolls = styleOf(root).overflowY !== "hidden";
  const screen = { element: root, box: { left: 0, top: 0, right: root.clientWidth, bottom: innerHeight }, overflow: ["hidden", pageScrolls ? "auto" : "hidden"] };

  // Reports a text that no scrolling would show whole.
  function checkClipping(text) {
    [["left", "right", "scrollLeft"], ["top", "bottom", "scrollTop"]].forEach(([start, end, scrolled], axis) => {
      let [from, to] = [text.box[start], text.box[end]];
      for (const { element, box, overflow } of [...framesOf(text.element), screen]) {
        if (overflow[axis] === "visible") continue;
        const scrolls = ["auto", "scroll"].includes(overflow[axis]);
        const lost = scrolls ? box[start] - element[scrolled] - from : Math.max(box[start] - from, to - box[end]);
        if (lost > SLACK_PX) return report(text, `is clipped by ${element === root ? "the screen" : nameOf(element)}`);
        [from, to] = [from, to].map((edge) => Math.min(Math.max(edge, box[start]), box[end]));
      }
    });
  }

  // The nearest box that is drawn around an element in the page's flow, such as a button or a card.
  const holderOf = remembered((element) => {
    if (!(element instanceof HTMLElement)) return null;
    const { display, position, overflowX, backgroundColor, borderRightWidth } = styleOf(element);
    const isDrawn = backgroundColor !== "rgba(0, 0, 0, 0)" || borderRightWidth !== "0px";
    if (overflowX !== "visible") return null;
    if (isDrawn && !["inline", "contents"].includes(display)) return element;
    return position === "absolute" ? null : holderOf(element.parentElement);
  });

  function checkSpilling(text) {
    const holder = holderOf(text.element);
    const outside = holder && Math.max(boxOf(holder).left - text.box.left, text.box.right - boxOf(holder).right);
    if (outside > SLACK_PX) report(text, `spills out of ${nameOf(holder)}`);
  }

  // The words in a box or a menu are no text node. What a user types may be of any length, but these are the page's own.
  function checkField(element) {
    const isMenu = element.localName === "select";
    const words = isMenu ? (element.selectedOptions[0]?.text ?? "") : element.value || element.placeholder;
    const { paddingLeft, paddingRight, whiteSpace } = styleOf(element);
    const room = element.clientWidth - parseFloat(paddingLeft) - parseFloat(paddingRight) - (isMenu ? ARROW_PX : 0);
    const unbroken = isMenu && whiteSpace === "normal" ? words.split(" ") : [words];
    const widest = Math.max(...unbroken.map((part) => measure(element, part).width));
    const lost = isMenu || !element.value ? widest - room : element.scrollWidth - element.clientWidth;
    if (Math.max(lost, element.scrollHeight - element.clientHeight) > 2 * SLACK_PX) report({ element, words }, "is clipped by its box");
  }

  // Overlaps

  // How far two convex shapes reach into each other, across whichever side parts them best.
  function depth(a, b) {
    const depths = [...a.sides, ...b.sides].map(([x, y]) => {
      const [first, second] = [a, b].map(({ corners }) => corners.map((corner) => corner[0] * x + corner[1] * y));
      return Math.min(Math.max(...first) - Math.min(...second), Math.max(...second) - Math.min(...first));
    });
    return Math.min(...depths);
  }

  // A dialog is meant to cover the page, and so is anything fixed that the page can be scrolled from under.
  const layerOf = remembered((element) => {
    const floats = element?.matches("dialog, [role=tooltip]") || (element && pageScrolls && styleOf(element).position === "fixed");
    return !element || floats ? element : layerOf(element.parentElement);
  });

  // What is scrolled out of its frame is not in the way of anything outside that frame.
  function isOutOfSight(text, other) {
    const own = framesOf(text.element).filter((frame) => !frame.element.contains(other.element));
    return own.some((frame) => !meet(frame.box, text.box) || !meet(frame.box, other.box));
  }

  function checkOverlaps(texts) {
    texts.sort((a, b) => a.box.top - b.box.top);
    texts.forEach((text, place) => {
      for (let next = place + 1; texts[next]?.box.top < text.box.bottom; next++) {
        const other = texts[next];
        if (text.node === other.node || !meet(text.box, other.box) || depth(text, other) <= SLACK_PX) continue;
        const areApart = layerOf(text.element) !== layerOf(other.element) || isOutOfSight(text, other) || isOutOfSight(other, text);
        if (!areApart) report(text, `overlaps “${other.words}”`);
      }
    });
  }

  // Data under labels

  // Each mark is a list of discs: one for a point, and a close row of them for a line.
  const discsOf = remembered((mark) => {
    const { left, top, width, height } = boxOf(mark);
    const centre = { x: left + width / 2, y: top + height / 2 };
    if (mark.matches(".marker, .point, circle")) return [{ ...centre, radius: Math.min(width, height) / 2 }];
    if (mark.matches(".handle")) {
      const ring = getComputedStyle(mark, "::after"); // the rest of it is a clear target for a finger
      return [{ ...centre, radius: parseFloat(ring.width) / 2 + parseFloat(ring.borderTopWidth) }];
    }
    const { stroke, strokeWidth, strokeOpacity } = styleOf(mark);
    const isClear = stroke === "none" || strokeOpacity === "0" || /^rgba.*, 0\)$/.test(stroke);
    if (isClear || parseFloat(strokeWidth) < THINNEST_PX) return [];
    const [matrix, length] = [mark.getScreenCTM(), mark.getTotalLength()];
    const steps = Math.ceil((length * Math.max(Math.abs(matrix.a), Math.abs(matrix.d))) / SAMPLE_PX) || 1;
    return Array.from({ length: steps + 1 }, (_, step) => {
      const { x, y } = mark.getPointAtLength((length * step) / steps).matrixTransform(matrix);
      return { x, y, radius: parseFloat(strokeWidth) / 2 };
    });
  });

  function covers({ box }, { x, y, radius }) {
    const [across, down] = [Math.max(box.left - x, x - box.right), Math.max(box.top - y, y - box.bottom)];
    const distance = across > 0 && down > 0 ? Math.hypot(across, down) : Math.max(across, down);
    return distance < radius - SLACK_PX;
  }

  function checkMarks(figure, texts) {
    const shapes = ":is(path, polyline, line, circle)";
    const found = figure.querySelectorAll(`.scatterlayer ${shapes}, svg:not(.main-svg, .labels) ${shapes}, .marker, .handle`);
    const marks = [...found].filter((mark) => isShown(mark) && !mark.closest("defs"));
    // A slanted text is a watermark, which is meant to lie across the data.
    for (const text of texts.filter((each) => !each.slanted && figure.contains(each.element))) {
      const { left, right, top, bottom } = text.box;
      const around = { left: left - 8, right: right + 8, top: top - 8, bottom: bottom + 8 }; // a mark's box leaves out its stroke
      // A label with a backing may hide a reference line, but never data.
      const isBacked = text.element.closest(".labels > g")?.querySelector("rect");
      const isCovered = (mark) => isBacked && mark.matches(".sketch path:not([data-traces])");
      for (const mark of marks.filter((each) => meet(boxOf(each), around) && !isCovered(each))) {
        const isDrawn = ({ x, y }) => framesOf(mark).every(({ box }) => meet(box, { left: x, right: x, top: y, bottom: y }));
        if (discsOf(mark).some((disc) => covers(text, disc) && isDrawn(disc))) report(text, `is crossed by ${nameOf(mark)}`);
      }
    }
  }

  // A sticky bar covers what scrolls under it, so it is measured at its own place in the page.
  const nodes = laidOut(document.body);
  const stuck = nodes.filter((node) => node instanceof HTMLElement && styleOf(node).position === "sticky");
  const unstuck = stuck.map((element) => element.animate({ top: ["auto", "auto"], bottom: ["auto", "auto"], left: ["auto", "auto"] }, { fill: "both" }));
  const texts = drawnTexts(nodes);
  texts.forEach(checkClipping);
  texts.forEach(checkSpilling);
  [...document.querySelectorAll("select, input:is([type=text], [type=search]):not([readonly])")].filter(isShown).forEach(checkField);
  checkOverlaps(texts);
  for (const figure of document.querySelectorAll("paf-figure")) checkMarks(figure, texts);
  unstuck.forEach((change) => change.cancel());
  return [...faults];
}
