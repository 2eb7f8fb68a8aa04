// Evaluates a rule's graph, as pafdash/policy/evaluation.py does. It knows nothing of fisheries.
(() => {
  const missing = Number.isNaN;

  // The error function's Taylor series in its form with no cancellation (Abramowitz and Stegun 7.1.6).
  function normalCdf(z) {
    if (Math.abs(z) > 8.5) return z > 0 ? 1 : 0;
    let sum = z;
    for (let term = z, n = 3; Math.abs(term) > 1e-17 * Math.abs(sum); n += 2) sum += term *= (z * z) / n;
    return Math.min(1, Math.max(0, 0.5 + (sum * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI)));
  }

  function step(value, [edges, levels]) {
    let passed = 0;
    while (passed < edges.length && edges[passed] <= value) passed++;
    return missing(value) ? NaN : (levels[passed] ?? NaN);
  }

  function compute([op, first, second, third], results, inputs) {
    if (op === "input") return inputs[first] ?? NaN;
    if (op === "constant") return first ?? NaN;
    const a = results[first];
    if (op === "step") return step(a, second);
    const b = second === undefined ? NaN : results[second];
    switch (op) {
      case "add": return a + b;
      case "sub": return a - b;
      case "mul": return a * b;
      case "div": return b === 0 ? NaN : a / b;
      case "pow": return [a, b, a ** b].every(Number.isFinite) ? a ** b : NaN;
      case "min": return Math.min(a, b);
      case "max": return Math.max(a, b);
      case "lt": return missing(a) || missing(b) ? NaN : Number(a < b);
      case "le": return missing(a) || missing(b) ? NaN : Number(a <= b);
      case "where": return missing(a) ? NaN : a !== 0 ? b : results[third];
      case "known": return Number(!missing(a));
      case "floor": return Math.floor(a);
      case "log": return a > 0 ? Math.log(a) : NaN;
      case "exp": return Math.exp(a);
      case "normal_cdf": return normalCdf(a);
      default: throw new Error(`Unknown operation: ${op}`);
    }
  }

  // The value of every node, or only of the nodes in `positions`.
  function evaluate(nodes, inputs, positions = nodes.keys()) {
    const results = new Float64Array(nodes.length);
    for (const position of positions) results[position] = compute(nodes[position], results, inputs);
    return results;
  }

  // The nodes that some outputs depend on, in order.
  function needed(nodes, outputs) {
    const wanted = new Set(outputs);
    for (let position = nodes.length - 1; position >= 0; position--) {
      const [op, ...rest] = nodes[position];
      if (!wanted.has(position) || op === "input" || op === "constant") continue;
      for (const operand of op === "step" ? [rest[0]] : rest) wanted.add(operand);
    }
    return [...wanted].sort((a, b) => a - b);
  }

  pafdash.graph = { evaluate, needed };
})();
