// Bundles the inspector's page into dist, beside the licences of the libraries that went into it.
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "rolldown";

const source = join(import.meta.dirname, "src/inspect/page");
const target = join(import.meta.dirname, "dist/inspect/page");

const { output } = await build({
  input: join(source, "main.ts"),
  platform: "browser",
  transform: { target: "es2022" },
  output: {
    dir: target,
    codeSplitting: false,
    minify: true,
    keepNames: true,
    postBanner: "/*! Includes other libraries: see notices.txt. */",
  },
});
for (const name of ["index.html", "style.css", "icon.svg"]) copyFileSync(join(source, name), join(target, name));

const folderOf = (module) => /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(module)?.[0] ?? [];
const libraries = [...new Set(output.flatMap((chunk) => chunk.moduleIds ?? []).flatMap(folderOf))];
const notices = libraries.map((folder) => {
  const { name, version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
  if (licence === undefined) throw new Error(`${name} has no licence file, so it cannot be bundled`);
  return `${name} ${version}\n\n${readFileSync(join(folder, licence), "utf8").trim()}\n`;
});
writeFileSync(join(target, "notices.txt"), notices.sort((a, b) => (a < b ? -1 : 1)).join("\n\n"));
