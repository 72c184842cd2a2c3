/**
 * The words of bend charts, in English, German, French, Spanish, Italian, Russian, Chinese and Japanese. Patterns are
 * matched against text in lower case, with no accents on Latin letters. `<` and `>` stand for the ends of a word.
 */

const START = String.raw`(?<![\p{Script=Latin}\p{Script=Cyrillic}])`;
const END = String.raw`(?![\p{Script=Latin}\p{Script=Cyrillic}])`;

/** Any of the alternatives. */
export function pattern(...alternatives: string[]): RegExp {
  return new RegExp(alternatives.join("|").replace(/(?<!\(\?)</g, START).replaceAll(">", END), "u");
}

/** The text as the patterns expect it. Each character keeps its place, so that a match can be cut from the original. */
export function folded(text: string): string {
  return text.replace(/[^]/g, (letter) => {
    const plain = /[À-ɏ]/.test(letter) ? letter.normalize("NFD")[0] : letter;
    return /[_\s]/.test(plain) ? " " : plain.toLowerCase()[0];
  });
}

const factor = (latin: string, cyrillic: string): string[] => [
  `<${latin}[ -]*(fa[ck]tor|wert|value)`,
  `(fa[ckt]t(or|eur|ore)|coeff?ic\\p{L}*|коэф\\p{L}*)[ .-]*[${latin}${cyrillic}]>`,
  `[${latin}${cyrillic}][ -]*(фактор|因子|系数|係数|值|値|ファクター?)`,
  `(?<=^| )${latin}>(?![ -]*\\p{L})`,
];

/** What a column of values may hold. A `compensation` is DIN 6935's v, which is a deduction with either sign. */
export const KINDS = {
  "k-factor": pattern(...factor("k", "к"), "neutral[ -]*factor", "korrekturfaktor"),
  "y-factor": pattern(...factor("y", "y")),
  deduction: pattern(
    "deduction|<b\\.?d>|verkue?rzung|abzug|perte au pli|retrait|deduccion|descuento|deduzione|detrazione|ritiro",
    "вычет|уменьшение|扣除|控除|伸び[代値量]?|ausgleichswert|korrekturwert|compensation",
  ),
  allowance: pattern(
    "allowance|<b\\.?a>|zugabe|zuschlag|tolerance de pliage|longueur developpee|(tolerancia|margen) de \\p{L}+",
    "tolleranza di \\p{L}+|sviluppo|припуск|допуск|折[弯彎](系数|係數|余量|裕量|补偿)|曲げ(代|しろ|許容[差値量]?)",
  ),
} as const;

/** What says which bend a value is for, in the order in which a heading is tried. */
export const KEYS = {
  thickness: pattern(
    "thick|<thc?k|^[ts]$|dicke|stae?rke|epaisseur|^ep>|espesor|grosor|spessore|толщин|[板料]?厚[度さみ]?",
  ),
  radius: pattern("radi(us|i|o)|<(i\\.?r|r[ia]|rad)>|^r$|rayon|raggio|радиус|半[径徑]|圆角|(内|曲げ)r"),
  angle: pattern("angle|winkel|angulo|angolo|угол|角度|[内夹]角|^(deg|degrees)$"),
  die: pattern(
    "<(v-?)?dies?>|diewidth|<ve?>|v[ -]?(open|width|weite|offnung)|matri[zc]|gesenk|<cava>|матриц|руч[еь]|v?槽宽?|下模|ダイ幅?|v幅",
  ),
  gauge: pattern("<ga(u?ge)?s?>|calibre|калибр|sheet ?metal ?standard"),
  material: pattern("material|^mat'?l?$|werkstoff|matiere|materiau|материал|材[料质質]|<alloy>|<grade>"),
} as const;

/** Limits and tooling, whose headings borrow the words above. */
export const LIMITS = pattern(
  "<(max|min)(imum|imal\\p{L}*|imo|\\.)?>|mindest|<(мин|макс)|最[小大]|(die|punch|tool) angle|(die|neutral) radius|片伸び",
  "spring ?back|relief|half|(per|each|je|pro) (side|leg|seite)",
);

/** Other columns that charts have. */
export const EXTRAS = pattern(
  "toler|<ton|force|kraft|flange|schenkel|setback|<ossb>|note|comment|remark|bemerk|hinweis|примеч|[备備][注考]|date|datum",
  "weight|price|cost|checked|operator|<rev|<(no|nr|id)>|#",
);

export const QUALIFIERS = {
  opening: pattern(
    "inside|inner|internal|included|opening|interior|innen|offnung|interieur|ouverture|intern[oa]|apertura|внутрен|раскрыт",
    "[内夹]角|内側|開き",
  ),
  turned: pattern("turned|from flat|complementary"),
  outside: pattern("outside|outer|external|au(ss|ß)en|exterieur|exterior|estern[oa]|внешн|наружн|外"),
  punch: pattern("punch|stempel|poincon|punzon|пуансон|上模|パンチ"),
  apex: pattern("apex|virtual (sharp|corner)|mou?ld line"),
  din: pattern("<din>(?! ?(en|\\d{5}))|korrekturfaktor"),
  ansi: pattern("<ansi>|neutral"),
} as const;

/** Words that never name a material. */
export const FILLER = pattern(
  "<(bend(ing|s)?|chart|table|values?|sheet|metal|for|of|at|in|the|all|inside|inner|effective|default|width|air|and)>",
  "<(dimensions?|lengths?|units?|measurements?|are|ma(ss|ß)e|alle|cotes|medidas|misure|размеры)>",
  "<(biege\\p{L}*|tabelle|fue?r|bei|de|du|di|da|pli|pliage|plegado|doblado|piega(tura)?|tabl[ea]u?|tabella|pour|para|per)>",
  "<(на|для|с?гиб\\p{L}*|таблица|ansi|din|deg(rees)?)>|折[弯彎]|曲げ|表",
);

export const MATERIALS = pattern(
  "steel|stainless|alumin|<alu?>|copper|brass|bronze|titan|galv|zin[ck]|stahl|kupfer|messing|acier|inox|cuivre|laiton|acero",
  "cobre|laton|acciaio|<rame>|ottone|стал[ьи]|нерж|алюмин|медь|латунь|оцинк|[钢鋼铝鋁铜銅鉄]|ステンレス|アルミ|hardox|corten",
  "<(crs|hrs|ms|ss|sus|sp[ch]c|secc|sgcc|v[24]a|almg|dc0|dx5|s[23][0-9]5)(>|\\d)|(?<!\\d)(30[14]|316|5052|5754|6061|3003)(?!\\d)",
  "(?<!\\d)1[.,]4[0-5]\\d\\d(?!\\d)",
);

export const UNIT_WORDS = {
  mm: pattern("<(mm|millimet\\p{L}*|milimetros?|metric|metrisch|мм)>|毫米|ミリ"),
  in: pattern(
    "<(inch(es)?|imperial|english|zoll|pouces?|pulgadas?|pollici|дюйм\\p{L}*)>|英寸|インチ|<in>\\.?[)\\]]?$|\\(in\\.?\\)",
  ),
} as const;

/** The name that a spreadsheet program gives a new sheet. */
export const UNNAMED_SHEET = /^(sheet|tabelle|feuil|hoja|foglio|лист|工作表|シート|planilha|blad|page|data)? ?\d{0,2}$/;

/** An alloy that is known by its number alone, such as 5052 or 1.4301. No sheet is that thick. */
export const ALLOY_NUMBER = /^(\d{3,4}|[1-3][.,]\d{4})$/;

/** A row that sums up the others. */
export const TOTAL = pattern(
  "^((grand |sub)?totals?|sum|average|mean|summe|gesamt|totale|итого|всего)>|^(合[计計]|总计)",
);

/** A cell that says that there is no such bend. */
export const NO_BEND = /^([-–—‐−ー]+|n\/?a|n\.a\.|x|×|\/)$/i;
