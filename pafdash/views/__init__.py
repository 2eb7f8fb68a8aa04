"""Pages, figures and components, as pure functions of a page's context."""
