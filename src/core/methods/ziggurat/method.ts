import { DensityLaw } from '../../laws/density/densityLaw';
import { zigguratPicture } from '../../pictures/ziggurat';
import type { Method } from '../method';
import { ZigguratSampler } from './sampler';
import { buildTable } from './table';

export const ZIGGURAT: Method = {
  name: 'ziggurat',
  label: 'Ziggurat',
  builder(law) {
    if (!(law instanceof DensityLaw)) return undefined;
    return ({ layers }) => {
      const table = buildTable(law, layers);
      return {
        sampler: new ZigguratSampler(table),
        layers,
        expected: table.expected,
        picture: (frame, seed) => zigguratPicture(table, frame, seed),
      };
    };
  },
};
