// Tries every way of installing the packages, from empty folders, as a new user would. It needs the npm registry.
// The install from git and the release use the last commit, not the working tree.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { entryPoints, publishedPackages, report, root } from "../lib/workspace.js";

const RUNTIMES = [
  ["node@20.19.0", "node"],
  ["node@22.23.3", "node"],
  ["node@24.21.0", "node"],
  ["bun@1.5.0", "bun"],
  ["deno@2.9.6", "deno", "run", "--allow-all"],
];

const scratch = mkdtempSync(join(tmpdir(), "jcsp-install-"));
const packages = publishedPackages();
const specifiers = packages.flatMap(entryPoints).map(({ specifier }) => specifier);
const readJSON = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));
const tarballOf = ({ manifest }) =>
  join(scratch, `${manifest.name.slice(1).replace("/", "-")}-${manifest.version}.tgz`);
const named = (...names) => packages.filter(({ manifest }) => names.includes(manifest.name.replace("@jcsp/", "")));
const problems = [];

function run(cwd, command, ...args) {
  return execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe", timeout: 900_000 });
}

function check(what, task) {
  try {
    task();
    console.log(`ok      ${what}`);
  } catch (error) {
    console.log(`FAILED  ${what}`);
    problems.push(`${what}: ${error.message}\n${error.stdout ?? ""}`);
  }
}

/** Installs into a new project, and returns its folder and the names of everything that came. */
function project(name, sources) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  run(folder, "npm", "install", "--no-audit", "--no-fund", ...sources);
  cpSync(join(root, "packages/tooling/install"), folder, { recursive: true });
  const paths = Object.keys(readJSON(folder, "package-lock.json").packages).filter(Boolean);
  return { folder, installed: paths.map((path) => path.split("node_modules/").pop()) };
}

/** `prefix` is what the entry points begin with: `@jcsp/` or `jcsp/`. */
function checkUse(how, folder, prefix) {
  const entries = specifiers.map((specifier) => specifier.replace("@jcsp/", prefix));
  check(`${how}: import and require`, () => run(folder, "node", "load.cjs", ...entries));
  check(`${how}: a TCP exchange`, () => assert.match(run(folder, "node", "exchange.mjs", prefix), /exchanged/));
  check(`${how}: npx jcsp demo`, () => assert.match(run(folder, "npx", "--no", "jcsp", "demo"), /@{30}.*worker 3/s));
  check(`${how}: types`, () => {
    writeFileSync(join(folder, "all.ts"), entries.map((entry, i) => `export * as e${i} from "${entry}";\n`).join(""));
    const types = ["--types", "node", "--typeRoots", join(root, "node_modules/@types")];
    run(folder, "tsc", "--noEmit", "--strict", "--module", "nodenext", "--target", "es2022", ...types, "all.ts");
  });
}

const pnpm = ["-y", readJSON(root, "package.json").packageManager];
for (const each of packages) {
  const { name } = each.manifest;
  run(each.folder, "npx", ...pnpm, "pack", "--pack-destination", scratch);
  check(`${name}: README, licence and publint`, () => {
    const files = run(scratch, "tar", "-tzf", tarballOf(each));
    for (const wanted of ["README.md", "LICENSE"]) assert.ok(files.includes(`package/${wanted}`), `no ${wanted}`);
    run(root, "publint", "run", tarballOf(each), "--strict");
  });
  const typed = entryPoints(each).map(({ subpath }) => subpath);
  if (typed.length === 0) continue;
  check(`${name}: attw`, () => run(root, "attw", tarballOf(each), "--profile", "esm-only", "--entrypoints", ...typed));
}

check("@jcsp/lang alone brings nothing else", () => {
  assert.deepEqual(project("lang", named("lang").map(tarballOf)).installed, ["@jcsp/lang"]);
});

check("@jcsp/net brings no GUI, etcd or CLI code", () => {
  const { installed } = project("net", named("lang", "util", "net").map(tarballOf));
  assert.deepEqual(
    installed.filter((name) => /awt|floating-ui|etcd|grpc|cli|commander/.test(name)),
    [],
  );
});

check("all the tarballs install together", () => {
  const { folder, installed } = project("all", packages.map(tarballOf));
  assert.equal(installed.filter((name) => name === "@jcsp/lang").length, 1);
  checkUse("tarballs", folder, "@jcsp/");
  for (const [runtime, ...command] of RUNTIMES) {
    check(`the core and a TCP exchange on ${runtime}`, () => {
      const launch = (...args) => run(folder, "npx", "-y", "-p", runtime, "--", ...args);
      assert.ok(launch(command[0], "--version").includes(runtime.split("@")[1]));
      assert.match(launch(...command, "exchange.mjs", "@jcsp/"), /exchanged/);
    });
  }
});

check("the repository installs from git", () => {
  checkUse("git", project("git", [`git+${pathToFileURL(root).href.replace(/\/$/, "")}`]).folder, "jcsp/");
});

check("changeset version bumps one package alone", () => {
  const clone = join(scratch, "release");
  run(scratch, "git", "clone", "--quiet", root, clone);
  run(clone, "git", "rm", "--quiet", "--ignore-unmatch", ".changeset/*.md");
  writeFileSync(join(clone, ".changeset/trial.md"), '---\n"@jcsp/util": minor\n---\n\nA trial.\n');
  run(clone, "changeset", "version");
  const changed = run(clone, "git", "status", "--porcelain", "packages").trimEnd().split("\n");
  assert.deepEqual(changed.map((line) => line.slice(3)).sort(), [
    "packages/util/CHANGELOG.md",
    "packages/util/package.json",
  ]);
});

rmSync(scratch, { recursive: true, force: true });
report(problems, "Every way of installing works");
