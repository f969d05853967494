/** `make("span.step.failure", ...)`: an element. A string among the children is only ever text. */
export function make(selector, ...children) {
  const [name, ...classes] = selector.split(".");
  const element = document.createElement(name);
  element.classList.add(...classes);
  for (const child of children.flat()) {
    if (child) element.append(child);
  }
  return element;
}

export function button(selector, onClick, ...children) {
  const element = make(selector, ...children);
  element.addEventListener("click", onClick);
  return element;
}

export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** Open the branches above an element, and scroll its panel, but not the page, to it. */
export function reveal(element) {
  for (let above = element.parentElement; above; above = above.parentElement) {
    const isItsTitle = above.firstElementChild.contains(element);
    if (above.matches("details") && !isItsTitle) above.open = true;
  }
  const panel = element.closest(".scroll");
  const [inner, outer] = [element.getBoundingClientRect(), panel.getBoundingClientRect()];
  if (inner.top < outer.top || inner.bottom > outer.bottom) {
    panel.scrollTop += inner.top - outer.top - outer.height / 3;
  }
}

/** A degree as a bar, full up to `low` and hatched up to `high`, and as text. */
export function degreeBar(text, [low, high = low] = []) {
  const bar = make("span.bar");
  bar.style.setProperty("--low", low ?? 0);
  bar.style.setProperty("--high", high ?? 0);
  return make("span.degree", low === undefined ? null : bar, make("span.figure", text));
}
