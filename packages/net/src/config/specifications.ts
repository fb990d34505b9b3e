import type { Specification } from "../node/options.js";
import type { Element } from "./element.js";

/** What `sections` hold. Each has the name of its element, but for OTHERSPEC, which gives its own. */
export function specificationsIn(sections: readonly Element[]): Specification[] {
  return sections
    .flatMap((section) => section.children)
    .map((each) => ({ name: each.tag === "OTHERSPEC" ? each.text("name") : each.tag, value: valueOf(each) }));
}

function valueOf(element: Element): Specification["value"] {
  switch (
    element.tag === "OTHERSPEC" ? element.choice("type", ["int", "dec", "string", "boolean"], "int") : element.tag
  ) {
    case "int":
    case "MAXSPEED":
    case "MEMORY":
      return element.integer("value");
    case "dec":
      return element.decimal("value");
    case "string":
      return element.value;
    case "WIRELESS":
      return element.choice("value", ["TRUE", "FALSE", "CANBE"]) === "CANBE" ? "CANBE" : element.boolean("value");
    default:
      return element.boolean("value");
  }
}
