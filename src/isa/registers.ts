/** The 8052's special function registers. The 8051 lacks those of timer 2. */
export const SFR = {
  P0: 0x80,
  SP: 0x81,
  DPL: 0x82,
  DPH: 0x83,
  PCON: 0x87,
  TCON: 0x88,
  TMOD: 0x89,
  TL0: 0x8a,
  TL1: 0x8b,
  TH0: 0x8c,
  TH1: 0x8d,
  P1: 0x90,
  SCON: 0x98,
  SBUF: 0x99,
  P2: 0xa0,
  IE: 0xa8,
  P3: 0xb0,
  IP: 0xb8,
  T2CON: 0xc8,
  RCAP2L: 0xca,
  RCAP2H: 0xcb,
  TL2: 0xcc,
  TH2: 0xcd,
  PSW: 0xd0,
  ACC: 0xe0,
  B: 0xf0,
} as const;

export const PORT_ADDRESSES: readonly number[] = [SFR.P0, SFR.P1, SFR.P2, SFR.P3];

/** The number of the port at a direct address, or -1. */
export function portOf(address: number): number {
  return PORT_ADDRESSES.indexOf(address);
}

/** Bit 0 first; `-` has no name. */
const BIT_NAMES: [register: number, names: string][] = [
  [SFR.TCON, 'IT0 IE0 IT1 IE1 TR0 TF0 TR1 TF1'],
  [SFR.P1, 'T2 T2EX'],
  [SFR.SCON, 'RI TI RB8 TB8 REN SM2 SM1 SM0'],
  [SFR.IE, 'EX0 ET0 EX1 ET1 ES ET2 - EA'],
  [SFR.P3, 'RXD TXD INT0 INT1 T0 T1 WR RD'],
  [SFR.IP, 'PX0 PT0 PX1 PT1 PS PT2'],
  [SFR.T2CON, 'CP_RL2 C_T2 TR2 EXEN2 TCLK RCLK EXF2 TF2'],
  [SFR.PSW, 'P F1 OV RS0 RS1 F0 AC CY'],
];

/** Bit addresses by name. */
export const SFR_BITS: Readonly<Record<string, number>> = Object.fromEntries(
  BIT_NAMES.flatMap(([register, names]) =>
    names.split(' ').flatMap((name, bit) => (name === '-' ? [] : [[name, register + bit]])),
  ),
);

/** The direct address of the byte that holds a bit. */
export function byteOfBit(bit: number): number {
  return bit < 0x80 ? 0x20 + (bit >> 3) : bit & 0xf8;
}
