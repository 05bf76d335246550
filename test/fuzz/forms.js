// The forms of expression that give each type, a line each, or several with ` ; ` between them.
//
//   {int4}      an expression of that type          {int4|text}   of one of those types
//   «a¦b»       one of these pieces of text         ! in front    it can fail
//
// {small} is an integer near 0. {T} is the form's own type, and {E} and {O} are one type with equality or order.
// {same} repeats the form's first argument, and {bare} is a constant of that argument's type, written with no cast.

const forms = (text) =>
  text
    .split(/\n| ; /)
    .map((line) => line.trim())
    .filter(Boolean)
    .map((line) => ({ canFail: line.startsWith('!'), template: line.replace(/^!/, '') }));

const COMPARE = '«=¦<>¦<¦<=¦>¦>=»';
const INTEGER = '{int2|int4|int8}';
const EXACT = '{int2|int4|int8|numeric}';
const NUMBER = '{int2|int4|int8|numeric|float4|float8}';
const ANY_NUMBER = '{int2|int4|int8|numeric|float4|float8|dec38|plain}';
const MOMENT = '{date|timestamp|timestamptz}';
/** All but `numeric`, whose trailing zeros follow the type. */
const SHOWN =
  '{bool|int2|int4|int8|float4|float8|dec9|dec18|dec30|dec38|plain|text|varchar|bytea|date|time|timestamp|timestamptz|interval|uuid|json|jsonb|ints|texts}';
const ZONE = "«'UTC'¦'Asia/Seoul'¦'America/New_York'¦'Europe/London'¦'Asia/Kolkata'»";
const LIKE = "«'a%'¦'%a'¦'%a%'¦'_'¦'a_c'¦'%'¦''¦'%é%'¦'_a_'¦'%a%a%'¦'a\\_c'¦'%\\%%'¦'ab'¦'한%트'¦'__%'¦'%B_'»";
const REGEX = "«'a'¦'^a.*c$'¦'[a-c]+'¦'(a)(b)?'¦'\\d+'¦'\\s'¦'é|😀'¦'^.$'¦'(an)+'¦'[^a]'¦'x*'¦','»";
const KEY = "«'a'¦'b'¦'é'¦0¦1¦-1¦2»";
const PATH = "«'{a}'¦'{a,b}'¦'{b,2,a}'¦'{0}'¦'{a,-1}'¦'{}'»";
const UNIT = '«microseconds¦milliseconds¦second¦minute¦hour¦day¦week¦month¦quarter¦year¦decade¦century¦millennium»';
const DAY_FIELD = '«year¦month¦day¦quarter¦week¦dow¦isodow¦doy¦isoyear¦decade¦century¦millennium¦epoch»';
const TIME_FIELD = '«hour¦minute¦second¦milliseconds¦microseconds¦epoch»';
const PICTURE = `«'YYYY-MM-DD'¦'HH24:MI:SS.US'¦'Dy, DD Mon YY'¦'FMMonth FMDDth'¦'IYYY-IW-ID'¦'HH12 AM Q DDD'¦'Day BC WW J'»`;

const integerForms = (type, narrower) => `
  !{${type}} «+¦-¦*¦/¦%» {${narrower}} ; !{${narrower}} «+¦-¦*¦/¦%» {${type}} ; !{${type}} «+¦-¦*» {${type}} ; !- {${type}} ; !abs({${type}})
  {${type}} «/¦%» «2¦3¦7¦-2¦10¦16»::${type} ; {${type}} «&¦|¦#» {${type}} ; ~ {${type}} ; {${type}} «<<¦>>» «0¦1¦5¦15»
  !${ANY_NUMBER}::${type} ; !{text|jsonb}::${type} ; !mod({${type}}, {${type}})
  CASE WHEN {${type}} <> 0 THEN 100::${type} / {same} END ; CASE WHEN {${type}} = 0 THEN {same} ELSE {${type}} % {same} END
  CASE WHEN {${type}} BETWEEN -100 AND 100 THEN {same} * {same} END ; coalesce(nullif({${type}}, 0), 7::${type} % nullif({same}, 0))`;

export const GENERIC_FORMS = forms(`
  CASE WHEN {bool} THEN {T} ELSE {T} END ; CASE WHEN {bool} THEN {T} WHEN {bool} THEN {T} END
  CASE {E} WHEN {E} THEN {T} WHEN {E} THEN {T} ELSE {T} END ; coalesce({T}, {T}) ; coalesce({T}, {T}, {T})
  CASE WHEN {T} IS NULL THEN {T} ELSE {same} END ; CASE WHEN {bool} THEN {T} WHEN NOT {same} THEN NULL ELSE {T} END`);

export const ORDERED_FORMS = forms('nullif({T}, {T}) ; «greatest¦least»({T}, {T}) ; «greatest¦least»({T}, {T}, {T})');

export const FORMS = {
  bool: forms(`
    {O} ${COMPARE} {O} ; {O} ${COMPARE} {O} ; {O} ${COMPARE} {O} ; {O} ${COMPARE} {O} ; {E} «=¦<>» {E}
    ${NUMBER} ${COMPARE} ${NUMBER} ; ${EXACT} ${COMPARE} «0¦1¦2.5¦-1¦0.005¦32768¦2147483648¦1e3» ; ${MOMENT} ${COMPARE} ${MOMENT}
    !${ANY_NUMBER} ${COMPARE} {dec38|plain} ; {text|varchar|char} ${COMPARE} {text|varchar|char} ; {char} ${COMPARE} «'a'¦'ab  '¦''»
    {O} ${COMPARE} {bare} ; {O} ${COMPARE} {bare} ; {O} «¦NOT »IN ({bare}, {bare}, {bare}) ; {O} «¦NOT »BETWEEN {bare} AND {bare} ; {O} ${COMPARE} {same}
    {O} ${COMPARE} {bare} «AND¦OR» {same} ${COMPARE} {bare} ; {O} = {O} «AND¦OR» {same} «IS NULL¦IS NOT NULL¦= {bare}» ; {E} IS «¦NOT »DISTINCT FROM {bare}
    ({bool} «AND¦OR» {bool}) «AND¦OR» («¦NOT »{same} «AND¦OR» {bool}) ; {bool} «=¦<>» «true¦false» ; {bool} «AND¦OR» «true¦false¦NULL»
    {int2|int4|dec9}::«int8¦float8¦float4¦numeric¦numeric(12,1)» ${COMPARE} «1¦2.5¦-0.05¦16777216¦40000¦3000000000» ; {timestamp|timestamptz}::date ${COMPARE} '2024-03-10'
    {date} ${COMPARE} «timestamp¦timestamptz» «'2024-03-10'¦'2024-03-10 12:00'¦'infinity'» ; {float4} ${COMPARE} «0.1¦0.5¦16777217¦'0.1'»
    {bool} AND {bool} ; {bool} OR {bool} ; {bool} AND {bool} ; {bool} OR {bool} ; NOT {bool} ; ({bool} AND {bool}) OR ({bool} AND {bool})
    {bool} IS «TRUE¦NOT TRUE¦FALSE¦NOT FALSE¦UNKNOWN» ; ${SHOWN} IS «¦NOT »NULL ; {E} IS «¦NOT »DISTINCT FROM {E}
    {O} «¦NOT »BETWEEN «¦¦SYMMETRIC »{O} AND {O} ; {E} «¦NOT »IN ({E}, {E}, {E}) ; ${EXACT} «¦NOT »IN (1, 2, «3¦NULL¦0.5¦-1, 7, 100, 0»)
    {text|varchar} «¦NOT »IN ('a', 'é', «''¦NULL¦'thirteen byte'») ; ({O}, {int4}) ${COMPARE} ({O}, {int4})
    {text|varchar} «¦NOT »«LIKE¦LIKE¦ILIKE» ${LIKE} ; {text} «LIKE¦ILIKE» ({text} || '%') ; {text} «~¦~*¦!~» ${REGEX}
    {text} SIMILAR TO «'a%'¦'(a|b)+'¦'_b?c*'» ; starts_with({text}, {text}) ; {int4}::boolean ; !{text|jsonb}::boolean
    !({timestamp}, {timestamp}) OVERLAPS ({timestamp}, {timestamp|interval}) ; ({date}, {date}) OVERLAPS ({date}, {date}) ; ROW({int4}, {text}) IS «¦NOT »NULL
    ({int4}, {text}) «¦NOT »IN ((1, 'a'), ({int4}, {text})) ; ({int4}, {date}) IS DISTINCT FROM ({int8}, {date}) ; regexp_like({text}, ${REGEX}, 'i')
    {text} «LIKE¦NOT LIKE¦ILIKE» «ANY¦ALL» (ARRAY[${LIKE}, ${LIKE}]) ; {dec9|int8|float8} «=¦<» «ANY¦ALL» (ARRAY[{int4}, {dec18}]) ; {text} LIKE 'a#_%' ESCAPE '#'
    isfinite({date|timestamp|timestamptz|interval}) ; {int4} ${COMPARE} «ANY¦ALL» ({ints}) ; {text} «=¦<>» «ANY¦ALL» ({texts})
    {ints} «@>¦<@¦&&» {ints} ; {texts} «@>¦<@¦&&» {texts} ; {jsonb} «@>¦<@» {jsonb} ; {jsonb} ? {text} ; {jsonb} «?|¦?&» {texts}`),
  int2: forms(integerForms('int2', 'int2')),
  int4: forms(`${integerForms('int4', 'int2|int4')}
    {int2}::int4 «+¦-¦*» {int2} ; {small} «+¦-¦*» {small} ; {bool}::int4 ; !«gcd¦lcm»({int4}, {int4})
    CASE WHEN {text} ~ '^-?[0-9]{1,4}$' THEN {same}::int4 END
    «length¦char_length»({text|varchar|char}) ; «octet_length¦bit_length»({text|bytea}) ; length({bytea}) ; ascii({text})
    strpos({text}, {text}) ; position({text} IN {text}) ; position({bytea} IN {bytea}) ; !get_byte({bytea}, {small}) ; !{date} - {date}
    ({ints})[{small}] ; cardinality({ints|texts}) ; «array_length¦array_upper»({ints|texts}, 1) ; array_position({ints}, {int4})
    array_position({texts}, {text}) ; !jsonb_array_length({jsonb}) ; !json_array_length({json}) ; num_nulls(${SHOWN}, ${SHOWN})
    regexp_instr({text}, ${REGEX}) ; array_ndims({ints}) ; min_scale({dec9|dec18|plain}) ; num_nonnulls({ints}, {json})
    !width_bucket({dec9}, 0, 10, {small}) ; regexp_count({text}, ${REGEX})`),
  int8: forms(`${integerForms('int8', 'int2|int4|int8')}
    {int4}::int8 «+¦-¦*» {int4} ; {int2|int4}::int8 ; coalesce({int2|int4}, {int8}) ; !gcd({int8}, {int8})`),
  float4: forms(`
    !{float4} «+¦-¦*¦/» {float4} ; - {float4} ; abs({float4}) ; {int2|int4|int8|numeric|dec38|plain}::float4 ; !{float8|text}::float4
    coalesce({float4}, ${INTEGER})`),
  float8: forms(`
    !{float8} «+¦-¦*¦/» ${NUMBER} ; !${EXACT} «+¦-¦*¦/» {float4|float8} ; - {float8} ; «abs¦ceil¦floor¦round¦trunc¦sign»({float8})
    ${ANY_NUMBER}::float8 ; !{text|jsonb}::float8 ; !sqrt({float8}) ; sqrt(abs({float8})) ; {int4}::float8 «+¦*¦-» {int4} ; coalesce({float4|numeric}, {float8})
    date_part('${DAY_FIELD}', ${MOMENT}) ; date_part('${TIME_FIELD}', {time|timestamp|timestamptz|interval}) ; «round¦floor»(${INTEGER})`),
  dec9: forms(`!${ANY_NUMBER}::numeric(9,2) ; {int2}::numeric(9,2) ; - {dec9} ; abs({dec9}) ; !{text}::numeric(9,2)`),
  dec18: forms(
    `!${ANY_NUMBER}::numeric(18,4) ; {int4|dec9}::numeric(18,4) ; - {dec18} ; !({dec9} * {dec9})::numeric(18,4)`,
  ),
  dec30: forms(`!${ANY_NUMBER}::numeric(30,10) ; {int8|dec9|dec18}::numeric(30,10) ; - {dec30} ; abs({dec30})`),
  dec38: forms(
    `${EXACT}::numeric(38,0) ; - {dec38} ; !({dec38} «+¦-¦*¦%» {dec38|int8})::numeric(38,0) ; ({int8}::numeric * {int8})::numeric(38,0)`,
  ),
  plain: forms('- {plain} ; abs({plain}) ; {int4|int8}::numeric'),
  numeric: forms(`
    {numeric} «+¦-» ${EXACT} ; ${INTEGER} «+¦-» {numeric} ; {dec9} * {dec9|dec18|int4|int2} ; {dec18} * «2¦0.5¦-1.25» ; !{numeric} % ${EXACT}
    !{numeric} * {dec9|int4} ; «abs¦ceil¦floor¦round¦trunc¦sign»({numeric}) ; «round¦trunc»({numeric}, «0¦1¦2¦3¦-1¦-3¦6») ; - {numeric}
    {dec9|dec18|int4} «+¦-¦*» «1¦0.5¦1.005¦100¦-0.10» ; CASE WHEN {bool} THEN ${EXACT} ELSE «0.0¦1.5¦{dec9}» END
    !«round¦trunc»({dec9|dec18}, {small}) ; !div({numeric}, {numeric}) ; coalesce({numeric}, ${INTEGER}) ; !{plain} «+¦-» {plain|dec9|int4}
    !extract(${DAY_FIELD} FROM ${MOMENT}) ; !extract(${TIME_FIELD} FROM {timestamp|timestamptz}) ; extract(${TIME_FIELD} FROM {time|interval})
    extract(«year¦month¦day» FROM {interval}) ; extract(«timezone¦timezone_hour¦month¦dow» FROM {timestamptz})`),
  text: forms(`
    ${SHOWN}::text ; ${SHOWN}::text ; {char}::text ; {text} || {text|varchar|char} ; {text} || {int4|bool|date|dec9|float8|uuid}
    «lower¦upper¦initcap¦reverse¦md5¦btrim¦ltrim¦rtrim¦quote_literal¦quote_nullable¦quote_ident»({text}) ; «lower¦upper»({text|varchar|char})
    «btrim¦ltrim¦rtrim»({text}, {text}) ; trim(«BOTH¦LEADING¦TRAILING» «'a'¦'😀é '» FROM {text}) ; «left¦right¦repeat»({text}, {small}) ; «left¦right»({text}, {int4})
    substr({text}, {int4}) ; !substr({text}, {int4}, {int4}) ; substring({text} FROM {small} FOR «0¦1¦2¦13») ; substring({text} FROM ${REGEX})
    «lpad¦rpad»({text}, {small}«¦, 'é.'¦, ''») ; «replace¦translate»({text}, {text}, {text}) ; split_part({text}, «','¦'a'¦''¦' '», «1¦2¦-1»)
    !split_part({text}, {text}, {small}) ; !overlay({text} PLACING {text} FROM {small} FOR {small}) ; !chr({int2}) ; to_hex({int4|int8})
    concat(${SHOWN}, {text|int4|bool|date|dec9}) ; concat_ws({text}, {text|int4|bool|date|dec9}, ${SHOWN}) ; format(«'%s-%s'¦'%L %5s'¦'%2$s%1$-4s|'», ${SHOWN}, {text})
    regexp_replace({text}, ${REGEX}, «'X'¦'<\\&>'¦''»«¦, 'g'¦, 'gi'») ; encode({bytea}, «'hex'¦'base64'¦'escape'») ; md5({bytea}) ; !convert_from({bytea}, 'UTF8')
    to_char(${MOMENT}, ${PICTURE}) ; to_char({int4|dec9|dec18}, «'999D99'¦'FM9,999,990.00'¦'S0000'¦'9999MI'») ; to_char({interval}, 'HH24:MI:SS')
    ({texts})[{small}] ; array_to_string({ints|texts}, {text}«¦, '*'») ; {json|jsonb} ->> ${KEY} ; {json|jsonb} #>> ${PATH} ; {jsonb} ->> {text|small}
    regexp_substr({text}, ${REGEX}) ; array_dims({texts}) ; jsonb_extract_path_text({jsonb}, {text}, 'b') ; trim_scale({dec9|dec30})::text
    ARRAY[{dec9}, {dec9}]::text ; ARRAY[{timestamptz}, {date}]::text ; ARRAY[{bytea}]::text ; ARRAY[{bool}, {bool}]::text ; ARRAY[{jsonb}]::text
    jsonb_typeof({jsonb}) ; json_typeof({json}) ; jsonb_pretty({jsonb}) ; coalesce({text}, {varchar})`),
  varchar: forms('{text|char|int4|date|bool}::varchar(5)'),
  char: forms('{text|varchar|int4}::char(4)'),
  bytea: forms(`
    {bytea} || {bytea} ; substr({bytea}, {small}«¦, 2») ; convert_to({text}, 'UTF8') ; sha256({bytea}) ; !{text}::bytea
    !decode({text}, «'hex'¦'escape'») ; decode(encode({bytea}, 'base64'), 'base64') ; btrim({bytea}, {bytea})`),
  date: forms(`
    {date} «+¦-» {small} ; !{date} «+¦-» {int2|int4} ; {timestamp|timestamptz}::date ; {date}::text::date ; !make_date({int2}, {small}, {small})
    !to_date(to_char({date}, 'YYYY-MM-DD'), 'YYYY-MM-DD')`),
  time: forms(
    '{time} «+¦-» {interval} ; !{timestamp|timestamptz}::time ; {interval}::time ; {time}::text::time ; !make_time({small}, {small}, {float8})',
  ),
  timestamp: forms(`
    !{timestamp|date} «+¦-» {interval} ; {timestamp} «+¦-» interval «'1 mon'¦'1 day'¦'36 hours'¦'1 year -1 second'» ; {date} + {time} ; {date|timestamptz}::timestamp
    date_trunc('${UNIT}', {timestamp}) ; {timestamptz} AT TIME ZONE ${ZONE} ; {timestamp}::text::timestamp ; coalesce({date}, {timestamp})
    !make_timestamp({int2}, {small}, {small}, {small}, 0, {dec9}) ; (ARRAY[{timestamp}, {date}])[{small}]
    date_bin(«'15 minutes'¦'7 days'», {timestamp}, timestamp '2001-01-01')`),
  timestamptz: forms(`
    !{timestamptz} «+¦-» {interval} ; {timestamptz} «+¦-» interval «'1 mon'¦'1 day'¦'24 hours'¦'30 minutes'» ; {date|timestamp}::timestamptz
    date_trunc('${UNIT}', {timestamptz|date}) ; date_trunc('«day¦hour¦month»', {timestamptz}, ${ZONE}) ; {timestamp} AT TIME ZONE ${ZONE}
    {timestamptz}::text::timestamptz ; to_timestamp({int4}) ; !to_timestamp({float8}) ; coalesce({date|timestamp}, {timestamptz})`),
  interval: forms(`
    {interval} «+¦-» {interval} ; - {interval} ; {interval} * {small} ; !{interval} «*¦/» {dec9|int2} ; {interval} «*¦/» «2¦0.3¦7» ; {time} - {time} ; {time}::interval
    !{timestamp} - {timestamp} ; !{timestamptz} - {timestamptz} ; !age({timestamp}, {timestamp}) ; !age({timestamptz}, {timestamptz})
    «justify_days¦justify_hours¦justify_interval»({interval}) ; date_trunc('«hour¦day¦month¦year»', {interval}) ; {interval}::text::interval
    make_interval({small}, {small}, {small}, {small}, {small})`),
  uuid: forms('md5({text})::uuid ; {uuid}::text::uuid'),
  json: forms(`
    {json} -> ${KEY} ; {json} #> ${PATH} ; {jsonb}::json ; to_json(${SHOWN}) ; json_build_array(${SHOWN}, ${SHOWN}) ; !{text}::json
    json_build_object('a', ${SHOWN}, 'é', ${SHOWN}) ; array_to_json({ints|texts}) ; json_strip_nulls({json}) ; row_to_json(ROW({int4|dec9|date}, {text|ints|jsonb})) ; !json_object({texts})`),
  jsonb: forms(`
    {jsonb} -> ${KEY} ; {jsonb} #> ${PATH} ; {json}::jsonb ; to_jsonb({bool|int4|int8|text|date|timestamptz|interval|uuid|ints|texts|json}) ; {jsonb} || {jsonb}
    !{jsonb} - ${KEY} ; !{jsonb} #- ${PATH} ; !jsonb_set({jsonb}, ${PATH}, {jsonb}) ; !jsonb_insert({jsonb}, ${PATH}, {jsonb}) ; jsonb_strip_nulls({jsonb})
    !jsonb_build_object({text}, {int4|text|bool|jsonb}, 'a', {ints}) ; jsonb_build_array({int8|text|jsonb}, {time|bytea}) ; !{text}::jsonb`),
  ints: forms(`
    !trim_array({ints}, {small}) ; !array_fill({int4}, ARRAY[{small}])
    ARRAY[{int4}, {int2|int4}] ; {ints} || {ints|int4} ; array_prepend({int4}, {ints}) ; «array_append¦array_remove¦array_positions»({ints}, {int4})
    array_replace({ints}, {int4}, {int4}) ; ({ints})[{small}:{small}] ; ({ints})[«:2¦2:»] ; !{texts}::int[] ; {ints}::text::int[]`),
  texts: forms(`
    ARRAY[{text}, {text}] ; array_cat({texts}, {texts}) ; «array_append¦array_remove»({texts}, {text}) ; string_to_array({text}, {text}«¦, 'a'»)
    regexp_split_to_array({text}, ${REGEX}) ; regexp_match({text}, ${REGEX}) ; {ints}::text[] ; ({texts})[{small}:{small}] ; {texts}::text::text[]`),
};

/** Their last digits may differ, so they only ever make a whole column of the result. */
export const INEXACT_FORMS = {
  quotient: forms(
    `!{numeric} / ${EXACT} ; !${INTEGER} / {numeric} ; !{plain} «/¦*» {plain|dec9} ; !sqrt({dec9|dec18|dec30}) ; !«ln¦log»({dec9|dec18}) ; !power({dec9}, «2¦0.5¦-1»)`,
  ),
  float: forms(
    '!«exp¦ln¦log¦cbrt¦sin¦cos¦atan¦asin¦degrees¦radians¦tanh»({float8}) ; !«power¦atan2»({float8}, {float8}) ; !{int4} ^ {small}',
  ),
};

export const AGGREGATE_FORMS = {
  bool: forms('«bool_and¦bool_or¦every»({bool})'),
  int4: forms('«bit_and¦bit_or¦bit_xor»({int4})'),
  int8: forms(`count(*) ; count(${SHOWN}) ; sum({int2|int4}) ; count(*) ; sum({int4})`),
  numeric: forms('sum({int8|dec9|dec18|dec30|numeric})'),
  // Sums of other floats depend on the order of their terms.
  float8: forms(
    "«sum¦avg»({int4}::float8 / 4) ; sum(CASE WHEN {bool} THEN {int2} ELSE «'NaN'¦'Infinity'¦0.5»::float8 END)",
  ),
  interval: forms('«sum¦avg»({interval})'),
};

export const INEXACT_AGGREGATE_FORMS = {
  statistic: forms(
    '«stddev¦var_pop¦var_samp¦avg»({int2}::«float4¦float8») ; «corr¦covar_pop¦regr_slope¦regr_avgx¦regr_sxy»({int2}, {small})',
  ),
  quotient: forms(`avg(${EXACT}) ; avg(${EXACT}) ; «stddev¦stddev_pop¦variance¦var_pop»({int2|int4|dec9})`),
};

export const SET_RETURNING_FORMS = {
  int4: forms(
    'unnest({ints}) ; generate_series({small}, {small}) ; generate_series({small}, {small}, «2¦-1») ; generate_subscripts({texts}, 1)',
  ),
  text: forms(
    `unnest({texts}) ; regexp_split_to_table({text}, ${REGEX}) ; jsonb_array_elements_text('[]' || {jsonb}) ; string_to_table({text}, ',')`,
  ),
  jsonb: forms("jsonb_array_elements('[]' || {jsonb})"),
  json: forms('json_array_elements(json_build_array({json}, {text}))'),
  texts: forms(`regexp_matches({text}, ${REGEX}, 'g')`),
};
