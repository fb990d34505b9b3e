import { BNS, BNSService } from "@jcsp/bns";
import { javaRecordings } from "../../cns/test/suites/java.js";

javaRecordings({
  folder: new URL("fixtures/captures/", import.meta.url),
  prefix: "bns",
  number: 2,
  api: BNS,
  Service: BNSService,
  create: (name, options) => BNS.netBarrier(name, 1, 1, options),
});
