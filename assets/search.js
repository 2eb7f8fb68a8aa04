// Narrows the Overview's list to the lines in the chosen zone that hold every word typed, whatever the accents and punctuation.
(() => {
  const box = document.getElementById("stock-search");
  if (!box) return;
  const menu = document.getElementById("stock-zone");
  const result = document.getElementById("stock-search-result");
  const bare = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().replace(/[^\p{L}\p{N}]+/gu, " ").trim();
  const lines = [...document.querySelectorAll("#stock-list > li")].map((line) => ({
    line,
    names: bare(`${line.querySelector("a").textContent} ${line.dataset.names}`),
    zone: bare(line.querySelector(".zone")?.textContent ?? ""),
    look: line.querySelector(".zone")?.dataset.look,
  }));

  // A zone counts from its first word, so that "critical" does not find "Not critical".
  function matches({ names, zone }, words) {
    const text = words.some((word) => zone.startsWith(word)) ? `${names} ${zone}` : names;
    return words.every((word) => text.includes(word));
  }

  const shown = () => lines.filter(({ line }) => !line.hidden);

  function narrow() {
    const words = bare(box.value).split(" ");
    for (const each of lines) each.line.hidden = !matches(each, words) || (menu.value && menu.value !== each.look);
    result.textContent = box.value || menu.value ? pafdash.typing.fill(result.dataset.words, { count: shown().length, total: lines.length }) : "";
    for (const field of [box, menu]) pafdash.stored("sessionStorage", field.id, field.value);
  }

  // Each is kept for the way back from a stock, and for the other language.
  for (const field of [box, menu]) {
    field.value ||= pafdash.stored("sessionStorage", field.id) ?? "";
    field.addEventListener("input", narrow);
  }
  if (menu.selectedIndex < 0) menu.value = ""; // no stock is in that zone any more
  box.addEventListener("keydown", ({ key }) => key === "Enter" && shown().length === 1 && shown()[0].line.querySelector("a").click());
  narrow();
})();
