import type { InversionPicture } from './inversion';
import type { ZigguratPicture } from './ziggurat';

export type MethodPicture = ZigguratPicture | InversionPicture;
