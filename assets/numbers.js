// Writes and reads numbers, as pafdash/messages.py and pafdash/tables/numbers.py do.
(() => {
  const MOST_EXTRA_DECIMALS = 8;
  const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
  const SPACE_GROUPS = /^[+-]?[1-9]\d{0,2}( \d{3})+([.,]\d+)?$/;
  const COMMA_GROUPS = /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/;
  const POINT_GROUP = /^[+-]?[1-9]\d{0,2}\.\d{3}$/;

  const scaleOf = (format) => (format.percent ? 100 : 1);
  const isPercentage = (format) => format.suffix.trim() === "%"; // whether it is held as a fraction or not

  // Dividing by 100 leaves dust (7.000000000000001), which would end up in links.
  const settle = (value) => Number(value.toPrecision(14));

  function decimalsFor(value, format) {
    const boundaries = format.boundaries.map((boundary) => boundary * scaleOf(format));
    for (let decimals = format.decimals; decimals <= format.decimals + MOST_EXTRA_DECIMALS; decimals++) {
      const differs = (boundary) => Number(value.toFixed(decimals)) !== Number(boundary.toFixed(decimals));
      if (boundaries.every((boundary) => value === boundary || differs(boundary))) return decimals;
    }
    return format.decimals;
  }

  function write(value, format, symbols) {
    if (!Number.isFinite(value)) return "—";
    if (format.chance && (value < 0.01 || value > 0.99)) return (value < 0.01 ? "<1" : ">99") + format.suffix;
    const scaled = value * scaleOf(format);
    const shown = scaled.toFixed(decimalsFor(scaled, format));
    const [whole, digits = ""] = shown.replace("-", "").split(".");
    const fraction = format.trim ? digits.replace(/0+$/, "") : digits;
    const sign = Number(shown) < 0 ? "−" : format.signed && Number(shown) > 0 ? "+" : "";
    const grouped = whole.replace(/\B(?=(\d{3})+$)/g, format.grouped ? symbols.group : "");
    return sign + grouped + (fraction ? symbols.decimal + fraction : "") + format.suffix;
  }

  // With every digit that the value has, for a number that the user gave.
  function writeExactly(value, format, symbols) {
    const digits = (settle(value * scaleOf(format)).toFixed(8).split(".")[1] ?? "").replace(/0+$/, "").length;
    return write(value, { ...format, decimals: Math.max(format.decimals, digits) }, symbols);
  }

  const squeeze = (text) => text.trim().replace(/\s+/g, " ").replaceAll("−", "-");

  // Every number that the text could mean. Of two, the first reads its mark as grouping thousands.
  function readings(typed) {
    let text = squeeze(typed);
    if (SPACE_GROUPS.test(text)) text = text.replaceAll(" ", "");
    const spellings = COMMA_GROUPS.test(text) ? [text.replaceAll(",", "")] : [];
    if (POINT_GROUP.test(text)) spellings.push(text.replace(".", ""));
    spellings.push(text.replaceAll(",", "."));
    return spellings.filter((spelling) => PLAIN.test(spelling)).map(Number).filter(Number.isFinite);
  }

  // A figure that was worked out from the one typed keeps the box's decimals, or four digits where that is more.
  function tidy(value, format) {
    const shown = value * scaleOf(format);
    const isLarge = Math.abs(shown) >= 10 ** (3 - format.decimals);
    return settle(Number(isLarge ? shown.toFixed(format.decimals) : shown.toPrecision(4)) / scaleOf(format));
  }

  // What a signed percentage could mean, as a change from `base`. In a box for a percentage, it may be one in points.
  function changed(base, percent, format) {
    const byShare = base * (1 + percent / 100);
    const byPoints = base + percent / scaleOf(format);
    return [...new Set((isPercentage(format) ? [byShare, byPoints] : [byShare]).map((value) => tidy(value, format)))];
  }

  // In a box for a percentage that can be negative, a sign is part of the figure.
  const isChange = (typed, { format, minimum }) => /^[+-].*%$/.test(squeeze(typed)) && !(isPercentage(format) && minimum < 0);

  // Where the mark is the one that this page writes in such a box, it means what the page means by it.
  function asThePageWrites(values, text, format, symbols) {
    if (values.length < 2) return values;
    const [thousands, decimal] = values;
    const usual = format.decimals === 0 && !format.percent
      ? text.includes(symbols.group) && thousands
      : text.includes(symbols.decimal) && decimal;
    return usual === false ? values : values.filter((value) => value === usual);
  }

  // The values that a box could take from this text: none, one, or several to ask between.
  function read(typed, { format, minimum, maximum, often_small: oftenSmall, units = {}, base }, symbols) {
    const within = (value) => value >= minimum && value <= maximum;
    const whole = squeeze(typed).toLowerCase().replace(/^\$|\$$/, "");
    if (isChange(typed, { format, minimum }) && base) {
      return readings(whole.slice(0, -1).replace(/^(.) /, "$1")).flatMap((percent) => changed(base, percent, format)).filter(within);
    }
    const sizes = { ...units, [squeeze(format.suffix).toLowerCase()]: 1, "": 1 };
    const [unit] = Object.keys(sizes).filter((each) => whole.endsWith(each)).sort((a, b) => b.length - a.length);
    const text = whole.slice(0, whole.length - unit.length);
    const size = sizes[unit] / scaleOf(format);
    const isMetric = Number.isInteger(settle(Math.log10(size)));
    const converted = (value) => (isMetric ? settle(value * size) : tidy(value * size, format));
    const values = readings(text).map((value) => (size === 1 ? value : converted(value)) + 0);
    const meant = asThePageWrites(values, text, format, symbols);
    // With a plus sign, it may be meant as so much more.
    if (text.startsWith("+") && base && minimum >= 0) return [...meant.map((value) => settle(base + value)), ...meant].filter(within);
    // In a box for a percentage, 0.346 may be meant as a fraction.
    const mayBeFraction = isPercentage(format) && !unit && !oftenSmall && values.length === 1 && values[0] && Math.abs(values[0]) * scaleOf(format) < 1;
    if (mayBeFraction) return [settle(values[0] * 100), values[0]].filter(within);
    return meant.filter(within);
  }

  pafdash.numbers = { write, writeExactly, read, isChange, settle };
})();
