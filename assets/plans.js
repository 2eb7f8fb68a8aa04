// Reads, writes and words plans, by a grammar that the page supplies. A plan is a list of { kind, amount }, whose last item repeats.
(() => {
  const { numbers, typing, page } = pafdash;
  const MOST_ITEMS = 50;

  const same = (a, b) => a.kind === b.kind && a.amount === b.amount;

  function planner(grammar) {
    const { kinds } = grammar;

    function readItem(text) {
      const found = Object.entries(kinds).map(([kind, { text: fixed, mark = "", format, minimum, maximum }]) => {
        if (fixed) return text === fixed && { kind, amount: 0 };
        const digits = text.endsWith(mark) ? text.slice(0, text.length - mark.length) : "";
        const amount = format.percent ? numbers.settle(Number(digits) / 100) : Number(digits);
        return /^\d/.test(digits) && amount >= minimum && amount <= maximum && { kind, amount };
      });
      return found.find(Boolean);
    }

    // Null for one that cannot be read.
    function read(text) {
      const items = text.split("_").map(readItem);
      return items.every(Boolean) && items.length <= MOST_ITEMS ? items : null;
    }

    function writeItem({ kind, amount }) {
      const { text, mark = "", format } = kinds[kind];
      return text ?? `${format.percent ? numbers.settle(amount * 100) : amount}${mark}`;
    }

    function itemWords({ kind, amount }) {
      const { words, none, format } = kinds[kind];
      return (!amount && none) || typing.fill(words, { amount: format && numbers.write(amount, format, page.symbols) });
    }

    // As Plan.words in pafdash/simulation/plans.py.
    function words(plan) {
      const spells = [];
      for (const item of plan) spells.length && same(spells.at(-1).item, item) ? spells.at(-1).count++ : spells.push({ item, count: 1 });
      const last = spells.pop().item;
      if (!spells.length && last.amount) return typing.fill(grammar.always, { catch: itemWords(last) });
      const before = (later, { item, count }) => typing.fill(count === 1 ? grammar.once : grammar.spell, { catch: itemWords(item), count, later });
      return spells.reduceRight(before, itemWords(last));
    }

    const inputs = (plan) => plan.map(({ kind, amount }) => ({ ...kinds[kind].inputs, ...(kinds[kind].amount && { [kinds[kind].amount]: amount }) }));
    const item = (plan, position) => plan[Math.min(position, plan.length - 1)];

    function withItem(plan, position, changed, length) {
      const items = Array.from({ length: Math.max(plan.length, length) }, (_, place) => (place === position ? changed : item(plan, place)));
      while (items.length > 1 && same(items.at(-1), items.at(-2))) items.pop();
      return items;
    }

    // One amount for so many years before the rule, or for every year where `years` is 0.
    const held = (amount, years) => [...Array(years || 1).fill({ kind: "tonnes", amount }), ...(years ? [{ kind: "rule", amount: 0 }] : [])];

    // The `years` that `held` would make this plan from, or null.
    function heldYears(plan) {
      const years = plan.at(-1).kind === "rule" ? plan.length - 1 : 0;
      const alike = plan.slice(0, years || plan.length).every((each) => same(each, plan[0]));
      return plan[0].kind === "tonnes" && alike ? years : null;
    }

    return { read, write: (plan) => plan.map(writeItem).join("_"), words, inputs, item, withItem, held, heldYears };
  }

  pafdash.planner = planner;
})();
