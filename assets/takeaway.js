// Fetches an Office file in the background, so that the page can say how far it has got, or why it failed.
(() => {
  const making = document.getElementById("making");
  if (!making) return;
  const ASK_EVERY_MS = 700;
  const words = JSON.parse(making.dataset.words);
  const [bar, line] = making.children;
  const wanted = new Set(); // a second click on a file that is on its way adds nothing
  let queue = Promise.resolve();

  const say = (textContent, className = "small") => Object.assign(line, { textContent, className });

  async function showProgress(headers, finished) {
    while (!finished.aborted) {
      await new Promise((resolve) => setTimeout(resolve, ASK_EVERY_MS));
      const drawn = await fetch(making.dataset.url, { headers, signal: finished }).then((reply) => reply.json()).catch(() => null);
      if (finished.aborted || !drawn?.count) continue;
      Object.assign(bar, { max: drawn.count + 1, value: drawn.done });
      say(words.drawing.replace("{done}", drawn.done).replace("{count}", drawn.count));
    }
  }

  // Gives what to say of it, and that line's look.
  async function save(url, headers) {
    const reply = await fetch(url, { headers });
    if (!reply.ok) return [(await reply.json()).error, "problem"];
    const download = reply.headers.get("Content-Disposition").match(/filename="(.*)"/)[1];
    Object.assign(document.createElement("a"), { href: URL.createObjectURL(await reply.blob()), download }).click();
    const made = words.made.replace("{name}", download);
    const warning = reply.headers.get("X-Pafdash-Warning");
    return warning ? [`${made} ${decodeURIComponent(warning)}`, "caution"] : [made];
  }

  async function make(link) {
    const headers = { "X-Pafdash-Ticket": crypto.getRandomValues(new Uint32Array(4)).join("") };
    const finished = new AbortController();
    bar.removeAttribute("value");
    bar.hidden = false;
    say(words.making);
    showProgress(headers, finished.signal);
    const said = await save(link.href, headers).catch(() => [pafdash.page.words.unreachable, "problem"]);
    finished.abort();
    bar.hidden = true;
    say(...said);
    wanted.delete(link);
    link.removeAttribute("aria-busy");
  }

  document.getElementById("files").addEventListener("click", (event) => {
    const link = event.target.closest("a[data-made]");
    if (!link) return;
    event.preventDefault();
    if (wanted.has(link)) return;
    wanted.add(link);
    link.setAttribute("aria-busy", "true");
    queue = queue.then(() => make(link));
  });
})();
