import type { NameClientOptions, NameServerAddresses } from "@jcsp/cns";
import { installService, NameService } from "@jcsp/cns/extend";
import type { NodeKey } from "@jcsp/net";
import { BARRIER_NAMES } from "./kind.js";

/**
 * A node's BNS client, as a service. Its `init` reads the address setting `bns_address`. It is needed only if barrier
 * names have other servers than channel names do.
 */
export class BNSService extends NameService {
  static readonly BNS_DEFAULT_SERVICE_NAME: string = "BNS";

  constructor(key: NodeKey, addresses?: NameServerAddresses, options?: NameClientOptions) {
    super(BARRIER_NAMES, "bns_address", key, addresses, options);
  }

  /** Logs on and installs the service. Rejects with `ServiceInstallationException` if no server answers. */
  static async install(
    key: NodeKey,
    addresses?: NameServerAddresses,
    options?: NameClientOptions,
  ): Promise<BNSService> {
    return installService(key, new BNSService(key, addresses, options), BNSService.BNS_DEFAULT_SERVICE_NAME);
  }
}
