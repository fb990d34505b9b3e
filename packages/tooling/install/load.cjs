// Each entry point named on the command line must give `require` and `import` the very same exports.
const assert = require("node:assert/strict");

async function main() {
  for (const specifier of process.argv.slice(2)) {
    const [required, imported] = [require(specifier), await import(specifier)];
    assert.notEqual(Object.keys(imported).length, 0, specifier);
    for (const name of Object.keys(imported)) assert.equal(required[name], imported[name], `${specifier}: ${name}`);
  }
}

void main();
