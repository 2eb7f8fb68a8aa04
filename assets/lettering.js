// Measures and wraps a figure's words, in the reader's own font.
(() => {
  const MOST_LINES = 3;
  let pen;

  function widthOf(text, { size, family, bold }) {
    pen ??= document.createElement("canvas").getContext("2d");
    pen.font = `${bold ? "bold " : ""}${size}px ${family}`;
    return pen.measureText(text).width;
  }

  function shortened(text, room, font) {
    if (widthOf(text, font) <= room) return text;
    const letters = [...text];
    while (letters.length > 1 && widthOf(`${letters.join("")}…`, font) > room) letters.pop();
    return `${letters.join("")}…`;
  }

  // Lines no wider than `room`. What three lines cannot hold is cut short: the figure's table has it all.
  function wrap(text, room, font, mostLines = MOST_LINES) {
    const lines = [];
    for (const word of text.split(" ")) {
      const joined = `${lines.at(-1)} ${word}`;
      const carriesOn = lines.length && (lines.length === mostLines || widthOf(joined, font) <= room);
      if (carriesOn) lines[lines.length - 1] = joined;
      else lines.push(word);
    }
    return lines.map((line) => shortened(line, room, font));
  }

  // Plotly reads tags in its text.
  const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  const unescaped = (text) => text.replaceAll("&gt;", ">").replaceAll("&lt;", "<").replaceAll("&amp;", "&");
  const plotText = (lines) => lines.map(escaped).join("<br>");
  const rewrapped = (text, room, font) => plotText(wrap(unescaped(text), room, font));

  pafdash.lettering = { widthOf, wrap, plotText, unescaped, rewrapped, LINE_EM: 1.3 }; // Plotly's own spacing of lines
})();
