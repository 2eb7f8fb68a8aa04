// Narrows the Overview's list to the lines that hold every word typed, whatever the accents.
(() => {
  const box = document.getElementById("stock-search");
  if (!box) return;
  const result = document.getElementById("stock-search-result");
  const bare = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const lines = [...document.querySelectorAll("#stock-list > li")];
  const texts = lines.map((line) => bare([...line.querySelectorAll("a, .zone")].map((part) => part.textContent).join(" ")));

  box.addEventListener("input", () => {
    const words = bare(box.value).split(/\s+/);
    lines.forEach((line, place) => (line.hidden = !words.every((word) => texts[place].includes(word))));
    result.textContent = box.value ? pafdash.typing.fill(result.dataset.words, { count: lines.filter((line) => !line.hidden).length }) : "";
  });
})();
