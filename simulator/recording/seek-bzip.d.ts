declare module "seek-bzip" {
  interface Input {
    readByte(): number;
    eof(): boolean;
  }

  const bzip: {
    Stream: new () => object;
    decode(input: Input, output: { writeByte(byte: number): void }, multistream: boolean): void;
  };
  export default bzip;
}
