// Gives the test everything that a page could import.
import * as bns from "@jcsp/bns";
import * as cns from "@jcsp/cns";
import * as lang from "@jcsp/lang";
import * as net from "@jcsp/net";
import * as worker from "@jcsp/net/worker";
import * as ws from "@jcsp/net/ws";
import * as security from "@jcsp/security";

// `Node` stays the DOM's.
Object.assign(
  globalThis,
  { ...lang, ...worker, ...ws, ...cns, ...bns, ...security, ...net, Node, NetNode: net.Node },
  {
    servant: () => new Worker(new URL("./servant.js", import.meta.url), { type: "module" }),
    host: () => new Worker(new URL("./host.js", import.meta.url), { type: "module" }),
  },
);
