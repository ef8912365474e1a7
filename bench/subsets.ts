// The parts of the public datasets on which the published figures were measured, as manifest rows.
// docs/how-to/reproduce-the-scores.md gives their sources, licences and credits.

export type ManifestRow = { file: string } & Record<string, string | number>;

export interface Subset {
  title: string;
  /** Where the whole dataset is published. */
  source: string;
  rows: ManifestRow[];
  /**
   * Of the recordings that were measured, joined in the order in which the rows first name them.
   */
  sha256: string;
  /**
   * For the synthetic EEG that stands in when the dataset is absent. The default is the Emotiv's.
   */
  syntheticChannels?: string[];
}

/** The players' own valence and arousal, from 1 to 9, by subject and game. */
const GAMEEMO_RATINGS = {
  S05: { G2: [9, 9], G4: [9, 7] },
  S10: { G1: [5, 5], G3: [3, 7] },
  S11: { G3: [3, 4] },
  S13: { G1: [7, 1], G2: [3, 3], G3: [3, 4], G4: [9, 2] },
  S14: { G1: [3, 1], G2: [7, 5], G3: [4, 7] },
};

function gameemoRows(): ManifestRow[] {
  return Object.entries(GAMEEMO_RATINGS).flatMap(([subject, games]) =>
    Object.entries(games).map(([trial, [valence, arousal]]) => {
      const file = `${subject}${trial}AllRawChannels.csv`;
      return { file, subject, trial, rate: 128, valence, arousal };
    }),
  );
}

/** The last 2 s of each recording are left out. Most rest recordings last 182 s, but not these. */
const EEGMAT_REST_ENDS: Record<string, number> = { Subject04: 168, Subject10: 186 };

/** The 18 even-numbered subjects. A gap of 2 s keeps the baseline apart from the scored rest. */
function eegmatRows(): ManifestRow[] {
  return Array.from({ length: 18 }, (_, at) => `Subject${String(2 * at).padStart(2, '0')}`).flatMap(
    (subject) => {
      const [rest, task] = [`${subject}_1.edf`, `${subject}_2.edf`];
      const restEnd = EEGMAT_REST_ENDS[subject] ?? 180;
      return [
        { file: rest, subject, trial: '', start: 0, end: 30, role: 'baseline', label: '' },
        { file: rest, subject, trial: 'rest', start: 32, end: restEnd, role: '', label: 'rest' },
        {
          file: task,
          subject,
          trial: 'arithmetic',
          start: 0,
          end: 60,
          role: '',
          label: 'arithmetic',
        },
      ];
    },
  );
}

/** Every third subject. Each one's first rest is their baseline, and is not scored. */
function sam40Rows(): ManifestRow[] {
  return Array.from({ length: 14 }, (_, at) => 3 * at + 1).flatMap((person) => {
    const subject = `P${String(person).padStart(2, '0')}`;
    const row = (task: string, label: string, take: number): ManifestRow => {
      const file = `${task}_sub_${person}_trial${take}.edf`;
      return label === 'rest' && take === 1
        ? { file, subject, trial: '', role: 'baseline', label: '' }
        : { file, subject, trial: `${label}-${take}`, role: '', label };
    };
    return [1, 2, 3].flatMap((take) => [
      row('Relax', 'rest', take),
      row('Arithmetic', 'arithmetic', take),
    ]);
  });
}

/** The start and end of each part of a session, in seconds. The baseline has no label. */
const FUSION_PARTS = [
  ['', 1, 21],
  ['eyes-open', 22, 58],
  ['concentrating', 62, 118],
  ['eyes-closed', 122, 178],
] as const;

function fusionRows(): ManifestRow[] {
  return ['S001', 'S003', 'S005', 'S007', 'S009', 'S011'].flatMap((subject) =>
    [1, 2, 3, 4].flatMap((session) =>
      FUSION_PARTS.map(([label, start, end]) => {
        const [trial, role] = label ? [`${label}-${session}`, ''] : ['', 'baseline'];
        const file = `${subject}E0${session}.edf`;
        return { file, subject, session, trial, start, end, role, label };
      }),
    ),
  );
}

export type DatasetName = 'gameemo' | 'eegmat' | 'sam40' | 'fusion';

export const SUBSETS: Record<DatasetName, Subset> = {
  gameemo: {
    title: 'GAMEEMO',
    source: 'https://doi.org/10.17632/b3pn4kwpmn.3',
    rows: gameemoRows(),
    sha256: '3f6e7d64ad157aa496ec140f5ffdc3a9704458bb18bb98d5e3aa78422b383d6b',
  },
  eegmat: {
    title: 'EEGMAT',
    source: 'https://physionet.org/content/eegmat/1.0.0/',
    rows: eegmatRows(),
    sha256: 'e7e82ec56c23057f61c3e5cc50b85c8907a061da3ea4db2ca8337e4edb9ed967',
    syntheticChannels: 'Fp1 Fp2 F3 F4 F7 F8 T7 T8 C3 C4 P7 P8 P3 P4 O1 O2 Fz Cz Pz'.split(' '),
  },
  sam40: {
    title: 'SAM 40',
    source: 'https://doi.org/10.6084/m9.figshare.14562090.v1',
    rows: sam40Rows(),
    sha256: '70b24b8f33438fe08561fe7431e27d37626330fce0900ad7b17e26540d5877d1',
  },
  fusion: {
    title: 'Fusion',
    source: 'https://doi.org/10.17632/8c26dn6c7w.1',
    rows: fusionRows(),
    sha256: 'b8c22fbc98c2caf2c566e68fa7a97a4c7044cab2d0903f59a3713181ee9a1106',
  },
};
