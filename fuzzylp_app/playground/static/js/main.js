import { Rules } from "./rules.js";
import { Xml } from "./xml.js";

const KINDS = { rules: Rules, xml: Xml };

const catalogue = await (await fetch("api/catalogue")).json();
const halves = {};
let current;

/** Show the half that the address names. Each is set up when it is first seen. */
function navigate() {
  const name = location.hash === "#xml" ? "xml" : "rules";
  for (const part of document.querySelectorAll("[data-half], [data-menu]")) {
    part.hidden = (part.dataset.half ?? part.dataset.menu) !== name;
  }
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.hash === `#${name}` ? "page" : null;
  }
  if (!halves[name]) {
    halves[name] = new KINDS[name](document.querySelector(`[data-half=${name}]`), catalogue);
    halves[name].menu.open();
  }
  current = halves[name];
}

addEventListener("hashchange", navigate);
addEventListener("keydown", (event) => current.onKey(event));
navigate();
