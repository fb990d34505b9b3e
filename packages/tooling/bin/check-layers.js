// Checks that packages import only downwards, through entry points, and that the browser's ones stay free of Node.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { layerProblems, umbrellaDependencies } from "../lib/layers.js";
import { publishedPackages, report, root } from "../lib/workspace.js";

const packages = publishedPackages();
const problems = layerProblems(packages);

const wanted = umbrellaDependencies(packages);
if (!isDeepStrictEqual(JSON.parse(readFileSync(join(root, "package.json"), "utf8")).dependencies, wanted)) {
  problems.push(`For installs from git, the root package.json needs "dependencies": ${JSON.stringify(wanted)}`);
}

report(problems, `${packages.length} packages import only downwards`);
