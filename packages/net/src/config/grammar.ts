// Version 1 of the format: which elements there are, with which attributes, and where.

export const ROOT = "JCSP-CONFIG";
export const VERSION = 1;

export interface Rule {
  readonly required?: readonly string[];
  readonly optional?: readonly string[];
  readonly children?: readonly string[];
}

const VALUE: Rule = { required: ["value"] };
const NAMED_VALUE: Rule = { required: ["name", "value"] };
const REQUIREMENT: Rule = { required: ["name", "value"], optional: ["type", "comparator"] };
const LINK_TRAITS = ["WIRELESS", "RELIABLE", "CONNECTION-ORIENTED"];

export const GRAMMAR: Readonly<Record<string, Rule>> = {
  [ROOT]: {
    optional: ["version"],
    children: [
      "SETTINGS",
      "SERVICES",
      "PLUGINS",
      "PROTOCOLS",
      "ADDRESSES",
      "NODE_SPECS",
      "LINK_PROFILES",
      "NODE_PROFILES",
    ],
  },
  SETTINGS: { children: ["SETTING"] },
  SETTING: NAMED_VALUE,
  SERVICES: { children: ["SERVICE"] },
  SERVICE: { required: ["name", "class"], optional: ["run"], children: ["SETTING", "ADDRESS_SETTING"] },
  ADDRESS_SETTING: { required: ["name", "protocolid", "value"] },
  PLUGINS: { children: ["PLUGIN"] },
  PLUGIN: { required: ["name", "classname"] },
  PROTOCOLS: { children: ["PROTOCOL"] },
  PROTOCOL: { required: ["id", "idclass"], optional: ["name"], children: ["SPECS", "PROTOCOL_SETTINGS"] },
  PROTOCOL_SETTINGS: { children: ["PROTOCOL_SETTING"] },
  PROTOCOL_SETTING: NAMED_VALUE,
  ADDRESSES: { children: ["ADDRESS"] },
  ADDRESS: { required: ["protocolid", "value"], optional: ["unique"], children: ["SPECS"] },
  SPECS: { children: ["MAXSPEED", ...LINK_TRAITS, "OTHERSPEC"] },
  NODE_SPECS: { children: ["MAXSPEED", "MEMORY", "OTHERSPEC"] },
  MAXSPEED: VALUE,
  MEMORY: VALUE,
  WIRELESS: VALUE,
  RELIABLE: VALUE,
  "CONNECTION-ORIENTED": VALUE,
  OTHERSPEC: { ...NAMED_VALUE, optional: ["type"] },
  LINK_PROFILES: { children: ["LINK_PROFILE"] },
  LINK_PROFILE: { required: ["name"], optional: ["requireExactMatch"], children: ["LINK_REQS"] },
  LINK_REQS: { children: ["LINK_MINSPEED", "LINK_MAXPING", "LINK_REQ_PROTOCOL", ...LINK_TRAITS, "LINK_REQ"] },
  LINK_MINSPEED: VALUE,
  LINK_MAXPING: VALUE,
  LINK_REQ_PROTOCOL: { required: ["protocolid"] },
  LINK_REQ: REQUIREMENT,
  NODE_PROFILES: { children: ["NODE_PROFILE"] },
  NODE_PROFILE: { required: ["name"], optional: ["requireExactMatch"], children: ["NODE_REQS"] },
  NODE_REQS: { children: ["NODE_MINSPEED", "NODE_MINMEMORY", "NODE_REQ"] },
  NODE_MINSPEED: VALUE,
  NODE_MINMEMORY: VALUE,
  NODE_REQ: REQUIREMENT,
};
