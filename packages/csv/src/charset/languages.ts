export interface Language {
  /** Its letters beyond ASCII, in lower case, the most frequent first. */
  letters: string;
  /** Written in ASCII letters with accents, not in an alphabet of its own. */
  latin: boolean;
  /** In bits: how much rarer its files are than the commonest. */
  rarity: number;
}

const latin = (letters: string, rarity: number): Language => ({ letters, latin: true, rarity });
const script = (letters: string, rarity: number): Language => ({ letters, latin: false, rarity });

const WESTERN = [
  latin('éèàêçôâîûëïùœ', 0), // French
  latin('üäößé', 0), // German
  latin('óíáéñúü', 0), // Spanish
  latin('ãçéáíóõêúâôà', 0), // Portuguese
  latin('àèìùòé', 0), // Italian
  latin('äöåé', 1), // Swedish, Finnish
  latin('øåæé', 1), // Danish, Norwegian
  latin('ëéïèö', 2), // Dutch
  latin('ðáíþóæöúéý', 4), // Icelandic
  latin('éüáóíäöñçèãàúêâåøôëßõæïîòìùûœšžÿ', 2), // Names from anywhere
];
const CENTRAL = [
  latin('łęąóżśćńź', 0), // Polish
  latin('íáéěýžčřšůúňťďó', 0), // Czech
  latin('áíéýčžšľúťôňóäďĺŕ', 1), // Slovak
  latin('éáöóőüíúű', 1), // Hungarian
  latin('čšžćđ', 1), // Croatian, Slovene
  latin('ăţşîâ', 1), // Romanian
];
const CYRILLIC = [
  script('оеаинтрслвкмдпуыяьгзбчйхжшюцщэфъё', 0), // Russian
  script('оаніиветрсклудмпязьгбчхцїжйюшєщфґ', 1), // Ukrainian
  script('аиоетнрсвклдпмзјугъябчцшжхфщњћљђйюџѓќ', 2), // Bulgarian, Serbian, Macedonian
];
const GREEK = [script('αοτιενρσκπμλςυηάίόέγδήωύχθφώβξζψϊΐϋΰ', 0)];
const BALTIC = [
  latin('ėšųįžąūčę', 0), // Lithuanian
  latin('āēīšūņļžķčģ', 0), // Latvian
  latin('äõüöšž', 1), // Estonian
];

/** The single-byte charsets that are guessed, each with its rarity in bits and the languages written in it. */
export const SINGLE_BYTE: [charset: string, rarity: number, languages: Language[]][] = [
  ['windows-1252', 0, WESTERN],
  ['windows-1250', 4, CENTRAL],
  ['windows-1251', 3, CYRILLIC],
  ['windows-1253', 6, GREEK],
  ['windows-1254', 5, [latin('ıüşçğöİâîû', 0)]],
  ['windows-1255', 6, [script('יוהלמרתבאשנםקדעחפכסןגטצזךףץ', 0)]],
  ['windows-1256', 6, [script('اليمونرتبةدعسهفكقأحجشطصخإزىضغئثذءظآؤپچگکژ', 0)]],
  ['windows-1257', 8, BALTIC],
  ['windows-874', 7, [script('านรอกเ่ง้มยลวัดิทีสตะคปบหแพขจใไุชืู็โำ์ึผถณธษศซภฟญฉฐฝฤฮๆ๊๋ฎฏฑฒฬฆฌฯ', 0)]],
  ['macintosh', 7.5, WESTERN],
  ['ibm850', 8, WESTERN],
  ['ibm852', 9, CENTRAL],
  ['iso-8859-2', 8, CENTRAL],
  ['koi8-r', 9, CYRILLIC],
  ['ibm866', 8, CYRILLIC],
];

/** Two-byte characters by their first byte: a range of it, and the bits that one such character costs. */
export type Rows = [first: number, last: number, bits: number][];

/** The standards put kana, hangul and everyday characters in rows of their own, apart from the rare ones. */
export const DOUBLE_BYTE: [charset: string, rarity: number, rows: Rows][] = [
  [
    'shift_jis',
    4,
    [
      [0x81, 0x81, 10],
      [0x82, 0x83, 8.5],
      [0x88, 0x98, 12],
    ],
  ],
  [
    'gbk',
    4,
    [
      [0xa1, 0xa3, 13],
      [0xb0, 0xd7, 11.5],
    ],
  ],
  [
    'euc-kr',
    5,
    [
      [0xa1, 0xa3, 13],
      [0xb0, 0xc8, 8.5],
    ],
  ],
  [
    'big5',
    5,
    [
      [0xa1, 0xa1, 12],
      [0xa4, 0xc6, 12],
    ],
  ],
  [
    'euc-jp',
    8,
    [
      [0xa1, 0xa1, 10],
      [0xa4, 0xa5, 8.5],
      [0xb0, 0xcf, 12],
    ],
  ],
];

/** Everyday Korean keeps to a few hundred of its syllables. Chinese, misread as Korean, does not. */
export const COMMON_SYLLABLES =
  '가각간갈감강같개거건것게격결경계고곡골공과관광교구국군권귀그극근글금급기길김나난날남내너네년노농누는능니다단달담당대더' +
  '데도독동되된두드들등디따때또라락란람래량러레려력련령로록료루류르른를름리린림립마만말망매머메면명모목무문물미민바박반받' +
  '발방배백버번법베변별보복본부북분불브비사산상새색생서석선설성세센소속손송수순술스습시식신실심아악안않알야약양어언업없에' +
  '여역연열영예오온와완외요용우운울움원월위유육으은을음의이인일임입있자작잡장재저적전점접정제조족종주준중즈증지직진질집차' +
  '창채책처천철청체초총최추축출취치카커컴케코크키타태터테토통트특티파판패페편평포표품프플피필하학한할함합항해행향현형호화확환활회후히';
