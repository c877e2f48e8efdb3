export interface Peer {
  readonly address: string;
  readonly port: number;
}

/** The way by which a message came, and by which its answer goes back. */
export interface Link {
  /** The largest message that it can carry. */
  readonly maxSize: number;
  /** A stream does not fragment, so a GETBULK on it need not fit one frame. */
  readonly isStream: boolean;
  /** Never throws. */
  send(message: Buffer, peer: Peer): void;
}

export interface Receiver {
  /** Never throws. The bytes must stay as they are: values in the request are views of them. */
  receive(message: Buffer, peer: Peer, link: Link): void;
}
