import { Rules } from "./rules.js";
import { Xml } from "./xml.js";

const KINDS = { rules: Rules, xml: Xml };

const catalogue = await (await fetch("api/catalogue")).json();
const halves = {};
let current;

/** Show the half, and in it the example or the texts, that the address names. */
function navigate() {
  const [named, ...address] = location.hash.slice(1).split("/");
  const name = named === "xml" ? "xml" : "rules";
  for (const part of document.querySelectorAll("[data-half], [data-menu]")) {
    part.hidden = (part.dataset.half ?? part.dataset.menu) !== name;
  }
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.hash === `#${name}` ? "page" : null;
  }
  halves[name] ??= new KINDS[name](document.querySelector(`[data-half=${name}]`), catalogue);
  current = halves[name];
  current.menu.visit(address.join("/"), history.state?.draft);
}

addEventListener("popstate", navigate);
addEventListener("keydown", (event) => current.onKey(event));
navigate();
