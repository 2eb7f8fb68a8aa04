// The tabs under a sandbox. One panel is open at a time, or none, and the address says which.
(() => {
  const { address, region } = pafdash;
  const tabs = [...document.querySelectorAll("[data-panel]")];

  function show(open) {
    for (const tab of tabs) tab.ariaExpanded = String(tab === open);
    for (const part of document.querySelectorAll("[data-shown-with]")) part.hidden = !part.dataset.shownWith.split(" ").includes(open?.dataset.panel);
    region.empty(!open || !("filled" in open.dataset));
  }

  for (const tab of tabs) {
    tab.addEventListener("click", () => {
      const open = tab.ariaExpanded === "true" ? null : tab;
      address.set({ panel: open?.dataset.panel ?? null });
      show(open);
      if (open && "filled" in open.dataset) region.refresh();
      if (open) tab.closest("nav").scrollIntoView({ block: "start" });
    });
  }
  if (tabs.length) show(tabs.find((tab) => tab.ariaExpanded === "true"));
})();
