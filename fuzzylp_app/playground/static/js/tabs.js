const MOVES = { ArrowLeft: -1, ArrowRight: 1 };

/** The tabs of a card, and the panels and tools that belong to each. */
export class Tabs {
  constructor(card, onChange = () => {}) {
    Object.assign(this, { card, onChange, tabs: [...card.querySelectorAll("[role=tab]")] });
    for (const tab of this.tabs) {
      const panel = card.querySelector(`[data-panel=${tab.dataset.tab}]`);
      Object.assign(panel, { id: `${tab.dataset.tab}-panel`, role: "tabpanel" });
      panel.ariaLabel = tab.textContent;
      tab.setAttribute("aria-controls", panel.id);
      tab.addEventListener("click", () => this.#choose(tab));
      tab.addEventListener("keydown", (event) => this.#move(tab, MOVES[event.key]));
    }
    this.show(this.tabs[0].dataset.tab);
  }

  tab(name) {
    return this.tabs.find((tab) => tab.dataset.tab === name);
  }

  show(name) {
    if (!this.tab(name)) return;
    this.current = name;
    for (const tab of this.tabs) {
      tab.ariaSelected = String(tab.dataset.tab === name);
      tab.tabIndex = tab.dataset.tab === name ? 0 : -1;
    }
    for (const part of this.card.querySelectorAll("[data-panel], [data-with]")) {
      part.hidden = (part.dataset.panel ?? part.dataset.with) !== name;
    }
  }

  #choose(tab) {
    this.show(tab.dataset.tab);
    this.onChange(this.current);
  }

  #move(from, step) {
    if (!step) return;
    const shown = this.tabs.filter((tab) => !tab.hidden);
    const tab = shown.at((shown.indexOf(from) + step) % shown.length);
    tab.focus();
    this.#choose(tab);
  }
}
