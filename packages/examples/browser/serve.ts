// Bundles the example pages and serves them on loopback, at the port in PORT or else any free one.
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname } from "node:path";
import { fileURLToPath } from "node:url";
import { par } from "@jcsp/lang";
import { build, type Rolldown } from "vite";
import { mandelbrotServer } from "./mandelbrot/server.js";

const PAGES = ["", "menus/", "philosophers/", "mandelbrot/"];
const TYPES: Record<string, string> = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

async function bundle(): Promise<Map<string, string | Uint8Array>> {
  const root = fileURLToPath(new URL("../../browser/", import.meta.url));
  const rolldownOptions = { input: PAGES.map((page) => `${root}${page}index.html`) };
  const options = { write: false, minify: false, target: "es2022", cssTarget: "chrome123", rolldownOptions };
  const { output } = (await build({
    root,
    configFile: false,
    logLevel: "error",
    build: options,
  })) as Rolldown.RolldownOutput;
  return new Map(output.map((file) => [`/${file.fileName}`, file.type === "chunk" ? file.code : file.source]));
}

const files = await bundle();
const server = createServer((request, response) => {
  const path = (request.url ?? "/").replace(/\?.*/, "").replace(/\/$/, "/index.html");
  const body = files.get(path);
  if (body === undefined) response.writeHead(path === "/favicon.ico" ? 204 : 404).end();
  else {
    const type = `${TYPES[extname(path)]}; charset=utf-8`;
    response.writeHead(200, { "content-type": type, "content-security-policy": "default-src 'self'" }).end(body);
  }
});
await once(server.listen(Number(process.env.PORT ?? 0), "127.0.0.1"), "listening");
const mandelbrot = await mandelbrotServer(server);
console.log(`The examples are at http://127.0.0.1:${(server.address() as AddressInfo).port}/ (Ctrl+C stops them)`);
await par(mandelbrot);
