// Runs the yearly loop that pafdash/simulation/browser.py describes, on Python's draws. It knows nothing of fisheries.
// A value is a single number, or a Float64Array with one for each draw.
(() => {
  const isNumber = (value) => typeof value === "number";

  function mixed(bits) {
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return (bits ^ (bits >>> 16)) >>> 0;
  }

  // As Normals.of in pafdash/simulation/draws.py.
  function normals(key, year, count) {
    const salt = mixed(mixed(year + 1) ^ key);
    const uniform = (position) => (mixed(mixed(position) ^ salt) + 0.5) / 2 ** 32;
    const found = new Float64Array(count);
    for (let i = 0; i < count; i++) {
      found[i] = Math.sqrt(-2 * Math.log(uniform(2 * i))) * Math.cos(2 * Math.PI * uniform(2 * i + 1));
    }
    return found;
  }

  // The common operations of graph.js, each with a loop of its own, which is what lets a browser make it fast.
  const OVER_DRAWS = {
    add(out, a, b) { for (let i = 0; i < out.length; i++) out[i] = a[i] + b[i]; },
    sub(out, a, b) { for (let i = 0; i < out.length; i++) out[i] = a[i] - b[i]; },
    mul(out, a, b) { for (let i = 0; i < out.length; i++) out[i] = a[i] * b[i]; },
    div(out, a, b) { for (let i = 0; i < out.length; i++) out[i] = b[i] === 0 ? NaN : a[i] / b[i]; },
    min(out, a, b) { for (let i = 0; i < out.length; i++) out[i] = Math.min(a[i], b[i]); },
    max(out, a, b) { for (let i = 0; i < out.length; i++) out[i] = Math.max(a[i], b[i]); },
    lt(out, a, b) { for (let i = 0; i < out.length; i++) out[i] = a[i] < b[i] ? 1 : a[i] >= b[i] ? 0 : NaN; },
    le(out, a, b) { for (let i = 0; i < out.length; i++) out[i] = a[i] <= b[i] ? 1 : a[i] > b[i] ? 0 : NaN; },
    where(out, a, b, c) { for (let i = 0; i < out.length; i++) out[i] = a[i] === 0 ? c[i] : Number.isNaN(a[i]) ? NaN : b[i]; },
    known(out, a) { for (let i = 0; i < out.length; i++) out[i] = Number.isNaN(a[i]) ? 0 : 1; },
    floor(out, a) { for (let i = 0; i < out.length; i++) out[i] = Math.floor(a[i]); },
    log(out, a) { for (let i = 0; i < out.length; i++) out[i] = a[i] > 0 ? Math.log(a[i]) : NaN; },
    exp(out, a) { for (let i = 0; i < out.length; i++) out[i] = Math.exp(a[i]); },
  };

  const operandsOf = ([op, ...rest]) => (op === "input" || op === "constant" ? [] : op === "step" ? [rest[0]] : rest);

  // Any operation on single numbers, by graph.js.
  function onNumbers([op, , table], numbers) {
    const node = op === "step" ? [op, 0, table] : [op, ...numbers.keys()];
    return pafdash.graph.evaluate([...numbers.map((number) => ["constant", number]), node], {})[numbers.length];
  }

  // The nodes behind a graph's outputs, without the branch that a single number in `state` rules out.
  function neededNow({ nodes, outputs }, state) {
    const wanted = new Uint8Array(nodes.length);
    for (const position of Object.values(outputs)) wanted[position] = 1;
    for (let position = nodes.length - 1; position >= 0; position--) {
      if (!wanted[position]) continue;
      const [op, test, then, otherwise] = nodes[position];
      const decided = op === "where" && nodes[test][0] === "input" ? state[nodes[test][1]] : undefined;
      const operands = isNumber(decided) ? [test, decided ? then : otherwise] : operandsOf(nodes[position]);
      for (const operand of operands) wanted[operand] = 1;
    }
    return wanted;
  }

  // Hands out arrays again and again, since making them anew would stall a drag for garbage collection.
  function arrayPool(count) {
    const arrays = [];
    let used = 0;
    return { take: () => (arrays[used++] ??= new Float64Array(count)), reuse: () => (used = 0) };
  }

  function prepare(description) {
    const { count, normals: keys, start, stages, shifts, means, quantiles, exact } = description;
    const scratch = arrayPool(count); // for one graph's inner nodes
    const spread = [0, 1, 2].map(() => new Float64Array(count)); // for a single number that meets an array
    const outputPools = [arrayPool(count), arrayPool(count)]; // for this year's state, and the last one's

    function compute(node, operands, pool) {
      if (node[0] === "where" && isNumber(operands[0])) return Number.isNaN(operands[0]) ? NaN : operands[operands[0] ? 1 : 2];
      if (operands.every(isNumber)) return onNumbers(node, operands);
      const arrays = operands.map((operand, place) => (isNumber(operand) ? spread[place].fill(operand) : operand));
      const out = pool.take();
      if (OVER_DRAWS[node[0]]) OVER_DRAWS[node[0]](out, ...arrays);
      else for (let i = 0; i < count; i++) out[i] = onNumbers(node, arrays.map((array) => array[i]));
      return out;
    }

    function copied(value, pool) {
      if (isNumber(value)) return value;
      const copy = pool.take();
      copy.set(value);
      return copy;
    }

    function evaluate(graph, state, pool) {
      const wanted = neededNow(graph, state);
      const results = [];
      scratch.reuse();
      graph.nodes.forEach((node, position) => {
        if (!wanted[position]) return;
        if (node[0] === "input") results[position] = state[node[1]] ?? NaN;
        else if (node[0] === "constant") results[position] = node[1] ?? NaN;
        else results[position] = compute(node, operandsOf(node).map((operand) => results[operand]), scratch);
      });
      return mapValues(graph.outputs, (position) => copied(results[position], pool));
    }

    function summary(state) {
      const sorted = {};
      const found = mapValues(quantiles, ([name, share]) => {
        if (isNumber(state[name])) return state[name];
        return quantile((sorted[name] ??= copied(state[name], scratch).sort()), share);
      });
      for (const name of means) found[name] = mean(state[name]);
      const firstDraw = mapValues(state, (value) => (isNumber(value) ? value : value[0]));
      const results = pafdash.graph.evaluate(exact.nodes, firstDraw);
      for (const [name, position] of Object.entries(exact.outputs)) {
        if (!Number.isNaN(results[position])) found[name] = results[position];
      }
      return found;
    }

    // A list shorter than the draws starts again.
    const byDraw = (given) => mapValues(given, (value) => (isNumber(value) ? value : Float64Array.from({ length: count }, (_, i) => value[i % value.length])));
    const drawn = (graphs, year) => {
      const names = graphs.flatMap(({ nodes }) => nodes.filter(([op, name]) => op === "input" && name in keys).map(([, name]) => name));
      return Object.fromEntries(names.map((name) => [name, normals(keys[name], year, count)]));
    };
    const given = byDraw(description.given);
    const started = { ...given, ...evaluate(start, { ...given, ...drawn([start], 0) }, arrayPool(count)) };
    const years = description.years.map((own, position) => ({ ...byDraw(own), ...drawn(stages, position + 1) }));

    // `inputs` lists each year's own, of which the last repeat. It gives each year's means and quantiles, by name.
    function run(inputs, yearCount = years.length) {
      let state = { ...started };
      return years.slice(0, yearCount).map((own, position) => {
        const pool = outputPools[position % 2];
        pool.reuse();
        if (position) state = { ...state, ...mapValues(shifts, (source) => copied(state[source], pool)) };
        Object.assign(state, own, inputs[Math.min(position, inputs.length - 1)]);
        for (const stage of stages) Object.assign(state, evaluate(stage, state, pool));
        return summary(state);
      });
    }

    return { run };
  }

  function mapValues(object, change) {
    return Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value)]));
  }

  function mean(value) {
    if (isNumber(value)) return value;
    let sum = 0;
    for (let i = 0; i < value.length; i++) sum += value[i];
    return sum / value.length;
  }

  // Straight between neighbours, as NumPy's default is.
  function quantile(sorted, share) {
    const place = share * (sorted.length - 1);
    const below = sorted[Math.floor(place)];
    return below + (sorted[Math.ceil(place)] - below) * (place % 1);
  }

  pafdash.loop = { prepare };
})();
