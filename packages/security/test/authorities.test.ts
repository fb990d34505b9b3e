import { inspect } from "node:util";
import { NetChannel, Node, ServiceSettings } from "@jcsp/net";
import { AccessDeniedException, SharedSecretSecurityAuthority, SimpleSecurityAuthority } from "@jcsp/security";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { authorityOf, SECRETS, start } from "./support.js";

beforeEach(() => void vi.stubEnv("JCSP_USER", undefined).stubEnv("JCSP_SECRET", undefined));
afterEach(() => void vi.unstubAllEnvs().useRealTimers());

function simple(user: string) {
  const authority = new SimpleSecurityAuthority();
  authority.logonUser(authority.createUserToken(authority.createUserID(user)));
  return authority;
}

function admits(verifier, prover) {
  const challenge = verifier.createChallenge();
  return verifier.validateResponse(challenge, prover.createResponse(challenge));
}

describe.each([
  ["SimpleSecurityAuthority", simple],
  ["SharedSecretSecurityAuthority", authorityOf],
])("%s", (name, create) => {
  function pair() {
    const server = create("server");
    server.permitUserAccess(server.createUserID("alice"));
    return [server, create("alice")];
  }

  test("a challenge and its response can travel as messages", async () => {
    const [server, alice] = pair();
    const { node } = await start();
    const input = NetChannel.net2one<never>({ node });
    const output = await NetChannel.one2net(input.getLocation(), { node });
    const carry = async (value: unknown) => (await Promise.all([input.read(), output.write(value)]))[0];
    const challenge = await carry(server.createChallenge());
    expect(server.validateResponse(challenge, await carry(alice.createResponse(challenge)))).toBe(true);
  });

  test("a challenge is good once, rightly answered or not, and only where it was made", () => {
    const [server, alice] = pair();
    const [first, second] = [server.createChallenge(), server.createChallenge()];
    const response = alice.createResponse(first);
    expect(pair()[0].validateResponse(first, response)).toBe(false);
    expect(server.validateResponse(first, response)).toBe(true);
    expect(server.validateResponse(structuredClone(first), response)).toBe(false);
    expect(server.validateResponse(second, response)).toBe(false);
    expect(server.validateResponse(second, alice.createResponse(second))).toBe(false);
  });

  test("a challenge is good for 60 s, even if the clock is set back", () => {
    vi.useFakeTimers();
    const [server, alice] = pair();
    const challenges = [1, 2, 3].map(() => server.createChallenge());
    const validate = (i: number) => server.validateResponse(challenges[i], alice.createResponse(challenges[i]));
    vi.advanceTimersByTime(60_000);
    expect(validate(0)).toBe(true);
    vi.advanceTimersByTime(1);
    expect(validate(1)).toBe(false);
    vi.setSystemTime(Date.now() - 60_000);
    expect(validate(2)).toBe(false);
  });

  test("a change to any byte of a challenge or a proof is noticed, and nonsense is just false", () => {
    const [server, alice] = pair();
    for (let i = 0; i < 80 + 32; i++) {
      const challenge = server.createChallenge();
      if (i < 80) challenge.bytes[i] ^= 1;
      const response = alice.createResponse(challenge);
      if (i >= 80) response.proof[i - 80] ^= 1;
      expect(server.validateResponse(challenge, response)).toBe(false);
    }
    for (const nonsense of [null, 1, {}, { user: "alice", proof: new Uint8Array(0) }] as never[]) {
      expect(server.validateResponse(server.createChallenge(), nonsense)).toBe(false);
      expect(server.validateResponse(nonsense, nonsense)).toBe(false);
      expect(() => alice.createResponse(nonsense)).toThrow(TypeError);
    }
  });

  test("deny works with an ID made afresh, and logoff lasts until the next logon", () => {
    const [server, alice] = pair();
    server.denyUserAccess(server.createUserID("alice"));
    expect(admits(server, alice)).toBe(false);
    server.permitUserAccess(server.createUserID("alice"));
    alice.logoffUser();
    expect(() => admits(server, alice)).toThrow(AccessDeniedException);
    alice.logonUser(alice.createUserToken(alice.createUserID("alice")));
    expect(admits(server, alice)).toBe(true);
  });

  test("another authority's IDs and tokens are refused", () => {
    const [server, other] = pair();
    const id = other.createUserID("alice");
    expect(id.equals(server.createUserID("alice"))).toBe(false);
    for (const method of ["permitUserAccess", "denyUserAccess", "createUserToken", "logonUser"]) {
      for (const foreign of [id, other.createUserToken(id), "alice", undefined]) {
        expect(() => server[method](foreign)).toThrow(AccessDeniedException);
      }
    }
  });

  test("it is a service, whose user object neither controls it nor makes IDs", () => {
    const [server, alice] = pair();
    const steps = [server.isRunning(), server.start(), server.isRunning(), server.stop(), server.isRunning()];
    expect(steps).toEqual([false, true, true, true, false]);
    const object = server.getUserObject();
    expect(admits(object, alice.getUserObject())).toBe(true);
    const withheld = ["init", "start", "stop", "createUserID", "createUserToken", "authenticateLink"];
    expect(withheld.filter((method) => method in object)).toEqual([]);
    expect(String(server)).toContain(`${name} ("server" logged on`);
  });
});

test("a flood of challenges and wrong answers neither spoils a waiting challenge nor revives a used one", () => {
  const [server, alice] = [authorityOf("server"), authorityOf("alice")];
  const [waiting, used] = [server.createChallenge(), server.createChallenge()];
  expect(server.validateResponse(used, alice.createResponse(used))).toBe(true);
  for (let i = 0; i < 10_100; i++) server.validateResponse(server.createChallenge(), null as never);
  expect([waiting, used].map((each) => server.validateResponse(each, alice.createResponse(each)))).toEqual([
    true,
    false,
  ]);
});

describe("SimpleSecurityAuthority", () => {
  const userOf = (authority) => authority.createResponse(authority.createChallenge()).user;

  test("the initial user is JCSP_USER, else default_user, and is permitted until the first logon", () => {
    const initial = new SimpleSecurityAuthority();
    expect([userOf(initial), admits(new SimpleSecurityAuthority(), initial)]).toEqual(["default_user", true]);
    expect([admits(simple("a"), initial), admits(simple("a"), simple("a"))]).toEqual([false, true]);
    vi.stubEnv("JCSP_USER", "zoë");
    expect(userOf(new SimpleSecurityAuthority())).toBe("zoë");
  });

  test("settings log one user on and permit others", () => {
    const authority = new SimpleSecurityAuthority();
    const settings = { logonUser: "foo@example.com", permitUser0: "a", permitUser2: "default_user" };
    expect(authority.init(new ServiceSettings("security", settings))).toBe(true);
    expect(userOf(authority)).toBe("foo@example.com");
    expect(["a", "default_user", "b"].map((user) => admits(authority, simple(user)))).toEqual([true, true, false]);
    expect(() => authority.init(new ServiceSettings("security", { loginUser: "a" }))).toThrow('"loginUser"');
  });
});

describe("SharedSecretSecurityAuthority", () => {
  const secret = SECRETS.alice;

  test("it permits its own user by default, and otherwise only those listed", () => {
    const create = (permitted?) => new SharedSecretSecurityAuthority({ user: "alice", secret, permitted });
    const verifiers = [create(), create({}), create(new Map([["alice", Buffer.from(secret)]]))];
    expect(verifiers.map((verifier) => admits(verifier, create()))).toEqual([true, false, true]);
    expect(admits(create({}), authorityOf("constructor", secret))).toBe(false);
  });

  test("a secret is copied, can be replaced, and is needed to permit a new user", () => {
    const bytes = Buffer.from(secret);
    const server = new SharedSecretSecurityAuthority({ user: "alice", secret: bytes });
    bytes.fill(0);
    expect(admits(server, authorityOf("alice"))).toBe(true);
    server.permitUserAccess(server.createUserID("alice", SECRETS.bob));
    expect([admits(server, authorityOf("alice")), admits(server, authorityOf("alice", SECRETS.bob))]).toEqual([
      false,
      true,
    ]);
    expect(() => server.permitUserAccess(server.createUserID("eve"))).toThrow("no secret is known");
  });

  test.each([
    [{ user: "a", secret: "hunter2hunter2!" }, /user "a" is too short.*16 bytes/],
    [{ user: "a", secret, permitted: { b: "hunter2" } }, /user "b" is too short/],
    [{ user: "a", secret, permitted: { b: undefined } }, /user "b" is missing/],
    [{ user: "a" }, /is missing/],
    [{ user: "a", secret: 22222222 }, /must be a text/],
    [{ user: "a", secret, permitted: ["hunter2"] }, /permitted maps/],
    [{ user: "a", secret, permitted: "hunter2" }, /permitted maps/],
    [{ user: "a", password: "hunter2" }, /unknown option "password"/],
    [{ secret }, /a user's name/],
    ["hunter2", /takes \{ user/],
  ])("%j is refused, and no secret is shown", (options, message) => {
    const create = () => new SharedSecretSecurityAuthority(options as never);
    expect(create).toThrow(message);
    expect(create).not.toThrow(/hunter2|2222|long secret/);
  });

  test("a secret given to init in place of an authority is not shown", async () => {
    const error = await new Node().init({ security: secret as never }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(TypeError);
    expect(inspect(error)).not.toContain("long secret");
  });

  test("as a service it takes its secrets from the environment", async () => {
    const { services, log } = await start();
    const install = (settings) =>
      services.installService(new ServiceSettings("security", settings), SharedSecretSecurityAuthority);
    const settings = { logonUser: "server", permitUser0: "bob", permitUser0SecretVariable: "TEST_BOB" };
    vi.stubEnv("JCSP_SECRET", SECRETS.server);
    expect([await install(settings), await install({ secret })]).toEqual([false, false]);
    expect(log.join("\n")).toMatch(/permitUser0 has no secret[^]*unknown setting "secret"/);
    vi.stubEnv("TEST_BOB", SECRETS.bob);
    expect(await install(settings)).toBe(true);
    const server = services.getService("security");
    const bob = authorityOf("bob");
    expect([admits(server, bob), admits(bob, server), admits(server, authorityOf("alice"))]).toEqual([
      true,
      true,
      false,
    ]);
  });
});
