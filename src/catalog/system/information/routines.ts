// The functions, which every role may call.
import { shownBody } from '../../user-functions/text.js';
import { listing, type Listings, type Viewpoint } from '../listing.js';
import { type Parameter, parametersOf } from '../pg/routines.js';
import { type Procedure, procedures } from '../procedures.js';
import { nameCells, typeByOid, typeCells, yesOrNo } from './common.js';

interface Placed extends Parameter {
  readonly procedure: Procedure;
  readonly position: number;
}

const specific = ({ schema, name, oid }: Procedure) => ({ schema, name: `${name}_${oid}` });

const allParameters = (from: Viewpoint): Placed[] =>
  procedures(from).flatMap((procedure) =>
    parametersOf(procedure).map((parameter, place) => ({ ...parameter, procedure, position: place + 1 })),
  );

export const ROUTINE_INFORMATION: Listings = {
  routines: listing(procedures, {
    ...nameCells('specific', specific),
    ...nameCells('routine', (procedure: Procedure) => procedure),
    ...typeCells('type_udt', ({ returnType }: Procedure) => typeByOid(returnType)),
    dtd_identifier: '0',
    parameter_style: 'GENERAL',
    routine_body: ({ user }) => (user?.language === 'sql' ? 'SQL' : 'EXTERNAL'),
    routine_definition: ({ user }) => user && shownBody(user),
    external_language: ({ user }) => user?.language.toUpperCase() ?? 'INTERNAL',
    is_deterministic: 'NO',
    sql_data_access: 'MODIFIES',
    schema_level_routine: 'YES',
    max_dynamic_result_sets: 0,
    security_type: 'INVOKER',
    as_locator: 'NO',
    is_udt_dependent: 'NO',
    routine_type: ({ kind }) => (kind === 'f' ? 'FUNCTION' : null),
    is_null_call: ({ isStrict }) => yesOrNo(isStrict),
  }),
  parameters: listing(allParameters, {
    ...nameCells('specific', ({ procedure }: Placed) => specific(procedure)),
    ...typeCells('udt', ({ type }: Placed) => typeByOid(type)),
    is_result: 'NO',
    as_locator: 'NO',
    ordinal_position: ({ position }) => position,
    parameter_mode: ({ mode }) => (mode === 'o' || mode === 't' ? 'OUT' : 'IN'),
    parameter_name: ({ name }) => name || null,
    dtd_identifier: ({ position }) => String(position),
  }),
};
