import { Editor } from "./editor.js";

/** The named controls of one half of the page. Their names are the fields of its requests. */
export class Form {
  constructor(root) {
    const areas = [...root.querySelectorAll("textarea")];
    this.editors = Object.fromEntries(areas.map((area) => [area.name, new Editor(area)]));
    this.controls = [...root.querySelectorAll("input[name], select[name]")];
    this.blank = this.values();
  }

  values() {
    const values = {};
    for (const [name, editor] of Object.entries(this.editors)) values[name] = editor.value;
    for (const { name, type, value, checked } of this.controls) {
      if (type === "checkbox") values[name] = checked;
      else if (type === "number") values[name] = Math.round(Number(value));
      else if (type !== "radio" || checked) values[name] = value;
    }
    return values;
  }

  assign(values) {
    for (const [name, editor] of Object.entries(this.editors)) {
      if (name in values) editor.value = values[name];
    }
    for (const control of this.controls.filter(({ name }) => name in values)) {
      const value = values[control.name];
      if (control.type === "checkbox") control.checked = value;
      else if (control.type === "radio") control.checked = control.value === value;
      else control.value = value;
    }
  }
}
