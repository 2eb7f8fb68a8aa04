// The one placer of labels, for pages, downloads and Office files. `Label` in views/figures/drawing.py says what one asks.
// Each label tries many spots, in several settings of its words, and takes the cheapest. None may touch another.
(() => {
  const { inkOf, pointsOf, along, across, around } = pafdash.ink;
  const { widthOf, wrap, unescaped, LINE_EM } = pafdash.lettering;
  // A pixel of distance costs about one.
  const COST = { line: 14, small: 26, turned: 30, leader: 55, faint: 110, overflow: 9, crossing: 160, short: 330, cut: 420, firm: 600, unwanted: 36, crowd: 0.03 };
  const SMALL = 0.86;
  const GAPS_PX = [4, 7, 11, 15];
  const MARGIN_PX = 3;
  const MOST_ANCHORS = 40;
  const SIDES = [[0, -1], [1, 0], [1, -1], [-1, -1], [0, 1], [-1, 0], [1, 1], [-1, 1]]; // above is best

  const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
  const touch = (one, other) => one.left < other.right && other.left < one.right && one.top < other.bottom && other.top < one.bottom;
  const grown = ({ left, top, right, bottom }, x, y) => ({ left: left - x, top: top - y, right: right + x, bottom: bottom + y });
  const boxAt = (x, y, { width, height }) => ({ left: x - width / 2, top: y - height / 2, right: x + width / 2, bottom: y + height / 2 });
  const nearestIn = (box, [x, y]) => [clamp(x, box.left, box.right), clamp(y, box.top, box.bottom)];
  const distance = ([x, y], [otherX, otherY]) => Math.hypot(x - otherX, y - otherY);

  function crosses([from, to], box) {
    const bounds = { left: Math.min(from[0], to[0]), right: Math.max(from[0], to[0]), top: Math.min(from[1], to[1]), bottom: Math.max(from[1], to[1]) };
    if (!touch(bounds, box)) return false;
    const sideOf = (x, y) => Math.sign((to[0] - from[0]) * (y - from[1]) - (to[1] - from[1]) * (x - from[0]));
    return Math.abs(sideOf(box.left, box.top) + sideOf(box.right, box.top) + sideOf(box.left, box.bottom) + sideOf(box.right, box.bottom)) < 4;
  }

  // The ways to set a label's words: on more lines, smaller, on their side, or at worst in short.
  function settingsOf(label, frame) {
    const text = unescaped(label.text);
    const found = [];
    function add(lines, font, cost, turned = false) {
      const length = Math.max(...lines.map((line) => widthOf(line, font))) + 4;
      const depth = font.size * LINE_EM * lines.length;
      const isCut = lines.join(" ") !== text && lines[0] !== label.short;
      const [width, height] = turned ? [depth, length] : [length, depth];
      found.push({ lines, font, turned, width, height, cost: cost + COST.line * (lines.length - 1) + COST.cut * isCut });
    }
    for (const small of label.optional ? [false] : [false, true]) {
      const font = { ...frame.font, size: frame.font.size * (label.size ?? 1) * (small ? SMALL : 1), bold: label.bold };
      const whole = widthOf(text, font);
      const longestWord = Math.max(...text.split(" ").map((word) => widthOf(word, font)));
      for (const share of [1, 0.66, 0.45]) {
        const room = Math.min(Math.max(share * whole, longestWord), frame.width - 4 * MARGIN_PX);
        add(wrap(text, room, font), font, COST.small * small);
      }
      if (label.turns) add([text], font, COST.small * small + COST.turned, true);
      if (small && label.short) add([label.short], font, COST.short);
      if (small && whole > frame.width / 2) add(wrap(text, frame.width / 2, font, 1), font, COST.small);
    }
    return found.sort((one, other) => one.cost - other.cost);
  }

  // The points that a label may stand beside, each with what it costs to choose it.
  function anchorsOf(label, { data }, frame, ink) {
    const trace = label.near ?? data[label.trace];
    if (trace?.visible === false) return [];
    const corners = trace ? pointsOf(trace, frame) : across(label.axis, label.level, frame);
    const inside = ([x, y]) => x > -1 && x < frame.width + 1 && y > -1 && y < frame.height + 1;
    const points = (trace && !trace.mode?.includes("lines") ? corners.filter(Boolean) : along(corners, 8)).filter(inside);
    const stride = Math.ceil(points.length / MOST_ANCHORS);
    const [wantedX, wantedY] = label.prefer ?? [0.5, 0.5];
    const anchors = points.filter((_, at) => at % stride === 0).map((point) => {
      const away = Math.hypot(point[0] / frame.width - wantedX, 1 - point[1] / frame.height - wantedY);
      // Where several lines run together, a label could be taken for another's.
      return { point, cost: COST.unwanted * away + COST.crowd * ink.firm.under(around(point, 6)) };
    });
    const least = Math.min(...anchors.map(({ cost }) => cost));
    return anchors.map(({ point, cost }) => ({ point, cost: cost - least }));
  }

  // Centres across a stretch, for something of this length. If it is too long for the stretch, it is centred on it.
  function centres(start, end, length, step, limit) {
    const room = end - start - length;
    if (room <= 0) return [clamp((start + end) / 2, length / 2, limit - length / 2)];
    const margin = Math.min(MARGIN_PX, room / 2);
    const count = 2 * Math.ceil(room / step / 2);
    return Array.from({ length: count + 1 }, (_, at) => start + length / 2 + margin + ((room - 2 * margin) * at) / count);
  }

  function gridIn(region, setting, frame) {
    const xs = centres(region.left, region.right, setting.width, Math.max(frame.width / 36, 6), frame.width);
    const ys = centres(region.top, region.bottom, setting.height, Math.max(frame.height / 70, 4), frame.height);
    return { xs, ys };
  }

  // The cheapest spot for one label, or null if it has none. `taken` holds the spots and marks that are there already.
  function spotFor(label, figure, frame, ink, taken) {
    const whole = { left: 0, top: 0, right: frame.width, bottom: frame.height };
    let best = { cost: label.optional ? COST.faint : Infinity };

    function consider(setting, x, y, cost, anchorFor) {
      if (cost >= best.cost) return;
      const box = boxAt(x, y, setting);
      if (box.left < -0.5 || box.top < -0.5 || box.right > frame.width + 0.5 || box.bottom > frame.height + 0.5) return;
      const slack = 0.15 * setting.font.size; // letters do not fill their line
      const firm = ink.firm.under(box);
      const faint = ink.faint.under(setting.turned ? grown(box, -slack, 1) : grown(box, 1, -slack));
      cost += firm && COST.firm + 10 * Math.sqrt(firm);
      cost += faint && !label.backing ? COST.faint + Math.sqrt(faint) : 0;
      if (cost >= best.cost || taken.some((other) => touch(grown(box, 2, 0.5), other.box))) return;
      const leader = anchorFor?.(box);
      if (leader) cost += leader.cost + COST.crossing * taken.filter((other) => other.label && crosses(leader.ends, other.box)).length;
      cost += COST.crossing * taken.filter((other) => other.leader && crosses(other.leader, box)).length;
      if (cost < best.cost) best = { ...setting, label, box, x, y, cost, leader: leader?.ends, backed: faint + firm > 0 };
    }

    function within(setting) {
      const edges = (span, scale, limit) => (span ? span.map((level) => clamp(scale(level), 0, limit)).sort((a, b) => a - b) : [0, limit]);
      const [left, right] = edges(label.within.x, frame.x, frame.width);
      const [top, bottom] = edges(label.within.y, frame.y, frame.height);
      if (right - left < 1 || bottom - top < 1) return;
      const overflow = Math.max(setting.width - (right - left), 0) + Math.max(setting.height - (bottom - top), 0);
      const { xs, ys } = gridIn({ left, top, right, bottom }, setting, frame);
      const wanted = [xs[0] + label.prefer[0] * (xs.at(-1) - xs[0]), ys.at(-1) - label.prefer[1] * (ys.at(-1) - ys[0])];
      for (const y of ys) {
        for (const x of xs) {
          const away = Math.hypot((x - wanted[0]) / frame.width, (y - wanted[1]) / frame.height);
          consider(setting, x, y, setting.cost + COST.overflow * overflow + COST.unwanted * away);
        }
      }
    }

    function beside(setting, anchors) {
      // Further off, a year or a reference point could be taken for its neighbour's.
      for (const gap of GAPS_PX.slice(0, label.axis ? 1 : label.optional ? 2 : undefined)) {
        SIDES.forEach(([right, down], rank) => {
          const reach = right && down ? 0.7 * gap : gap;
          for (const { point, cost } of anchors) {
            const x = point[0] + right * (setting.width / 2 + reach);
            const y = point[1] + down * (setting.height / 2 + reach);
            consider(setting, x, y, setting.cost + cost + rank + gap);
          }
        });
      }
    }

    function tied(setting, anchors) {
      function leaderTo(box) {
        let found = { cost: Infinity };
        for (const anchor of anchors) {
          const end = nearestIn(box, anchor.point);
          const length = distance(end, anchor.point);
          const cost = anchor.cost + 0.5 * length;
          if (length > 10 && cost < found.cost) found = { cost, ends: [anchor.point, end] };
        }
        return found.ends ? found : { cost: Infinity, ends: [[0, 0], [0, 0]] };
      }
      if (setting.turned || setting.cost + COST.leader >= best.cost) return;
      const { xs, ys } = gridIn(whole, setting, frame);
      for (const y of ys) for (const x of xs) consider(setting, x, y, setting.cost + COST.leader, leaderTo);
    }

    const settings = settingsOf(label, frame);
    const anchors = label.within ? [] : anchorsOf(label, figure, frame, ink);
    for (const setting of settings) {
      if (label.within) within(setting);
      else if (!label.tied) beside(setting, anchors);
    }
    if (anchors.length && !label.optional) for (const setting of settings) tied(setting, anchors);
    return best.label ? best : null;
  }

  // Labels with little choice go first.
  function turnOf({ optional, within, near }) {
    if (optional) return 4;
    if (within) return within.x || within.y ? 0 : 3;
    return near?.x.length === 1 ? 1 : 2;
  }

  // `frame` is the plotting area: its width, height and font, and `x` and `y`, which turn values into its pixels.
  // Gives a function that gives every label's spot, clear of any `marks`: points that move over the plot, each with a
  // radius and perhaps a label. Only a label that a mark would cover moves, so that a drag is quick and calm.
  pafdash.placer = (figure, frame) => {
    const ink = inkOf(figure, frame);
    function placed(labels, taken) {
      for (const label of labels) {
        const spot = spotFor(label, figure, frame, ink, taken);
        if (spot) taken.push(spot);
      }
      return taken.filter(({ label }) => label);
    }
    const resting = placed([...figure.layout.meta.labels].sort((one, other) => turnOf(one) - turnOf(other)), []);
    return (marks = []) => {
      const covers = marks.map(({ x, y, radius }) => ({ box: around([frame.x(x), frame.y(y)], radius) }));
      const isCovered = (spot) => covers.some(({ box }) => touch(box, spot.box));
      const moving = marks.filter(({ label }) => label).map(({ x, y, label }) => ({ ...label, near: { x: [x], y: [y] } }));
      const displaced = resting.filter(isCovered).map(({ label }) => label);
      return placed([...moving, ...displaced], [...covers, ...resting.filter((spot) => !isCovered(spot))]);
    };
  };
})();
