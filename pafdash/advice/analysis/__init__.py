"""Questions asked of a scenario. Each only re-evaluates the rule's graph."""
