// What the theme and the notebooks' cells lack for a keyboard and a screen reader.
for (const caption of document.querySelectorAll(".caption[role=heading]")) {
  caption.setAttribute("aria-level", "2");
}

// This label would stand in for "Show code cell source", which is what a sighted reader sees.
for (const toggle of document.querySelectorAll("summary[aria-label]")) {
  toggle.removeAttribute("aria-label");
}

// The arrow keys can scroll only what has the focus. What fits the page need not be a tab stop.
const tabStops = new ResizeObserver((changes) => {
  for (const { target } of changes) {
    const scrolls = getComputedStyle(target).overflowX === "auto";
    if (scrolls && target.scrollWidth > target.clientWidth) target.tabIndex = 0;
    else target.removeAttribute("tabindex");
  }
});
const MAY_SCROLL = "pre, .output, .math, .math-wrapper, .table-wrapper";
for (const region of document.querySelectorAll(MAY_SCROLL)) tabStops.observe(region);
