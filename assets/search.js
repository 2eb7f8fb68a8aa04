// Narrows the Overview's list to the lines that hold every word typed, whatever the accents and punctuation.
(() => {
  const box = document.getElementById("stock-search");
  if (!box) return;
  const KEPT = "stock search"; // for the way back from a stock, and for the other language
  const result = document.getElementById("stock-search-result");
  const bare = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().replace(/[^\p{L}\p{N}]+/gu, " ").trim();
  const lines = [...document.querySelectorAll("#stock-list > li")].map((line) => ({
    line,
    names: bare(`${line.querySelector("a").textContent} ${line.dataset.shortName}`),
    zone: bare(line.querySelector(".zone")?.textContent ?? ""),
  }));

  // A zone counts from its first word, so that "critical" does not find "Not critical".
  function matches({ names, zone }, words) {
    const text = words.some((word) => zone.startsWith(word)) ? `${names} ${zone}` : names;
    return words.every((word) => text.includes(word));
  }

  const shown = () => lines.filter(({ line }) => !line.hidden);

  function narrow() {
    const words = bare(box.value).split(" ");
    for (const each of lines) each.line.hidden = !matches(each, words);
    result.textContent = box.value ? pafdash.typing.fill(result.dataset.words, { count: shown().length, total: lines.length }) : "";
    pafdash.stored("sessionStorage", KEPT, box.value);
  }

  box.addEventListener("input", narrow);
  box.addEventListener("keydown", ({ key }) => key === "Enter" && shown().length === 1 && shown()[0].line.querySelector("a").click());
  box.value ||= pafdash.stored("sessionStorage", KEPT) ?? "";
  narrow();
})();
