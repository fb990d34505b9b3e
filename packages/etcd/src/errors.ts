import { JCSPError } from "@jcsp/lang";

/** etcd cannot be reached or refuses a request (`JCSP_STORE`), or holds what cannot be read (`JCSP_STORE_FORMAT`). */
export class NameStoreException extends JCSPError {
  override readonly name: string = "NameStoreException";
  override readonly code: "JCSP_STORE" | "JCSP_STORE_FORMAT";

  constructor(code: "JCSP_STORE" | "JCSP_STORE_FORMAT", message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}
