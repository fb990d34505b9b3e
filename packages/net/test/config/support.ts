import { join } from "node:path";
import { Node, type NodeOptions, type ServiceSettings } from "@jcsp/net";
import { XMLNodeFactory } from "@jcsp/net/config";
import { folderWith } from "tooling/folders";
import { onTestFinished } from "vitest";

export class Recorder {
  settings!: ServiceSettings;
  running = false;
  init = (settings: ServiceSettings) => Boolean((this.settings = settings));
  start = () => (this.running = true);
  stop = () => !(this.running = false);
  isRunning = () => this.running;
  getUserObject = () => this;
}

export const fileWith = (xml: string | Uint8Array, others = {}) =>
  join(folderWith({ "node.xml": xml, ...others }), "node.xml");

export const TCP = '<PROTOCOLS><PROTOCOL id="T" idclass="jcsp.net.tcpip.TCPIPProtocolID"/></PROTOCOLS>';
export const listening = (at = "127.0.0.1") => `${TCP}<ADDRESSES><ADDRESS protocolid="T" value="${at}"/></ADDRESSES>`;
/** The first of `lines` is line 2. */
export const config = (...lines: string[]) => ["<JCSP-CONFIG>", ...lines, "</JCSP-CONFIG>"].join("\n");

/** A node that is shut down when the test ends. Its warnings are without the file's name. */
export async function startFrom(file: string, classes = {}, options: NodeOptions = {}) {
  const warnings: string[] = [];
  const onWarning = (warning: string) => warnings.push(warning.replace(`${file}:`, ""));
  const node = new Node();
  const key = await node.init(new XMLNodeFactory(file, { classes: { Recorder, ...classes }, onWarning }), options);
  onTestFinished(() => node.shutdown());
  return { node, warnings, services: node.getServiceManager(key)!, protocols: node.getProtocolManager(key)! };
}
