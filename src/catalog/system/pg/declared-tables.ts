/** The tables of PostgreSQL 15's `pg_catalog`. relations.ts explains the notation. */
export const CATALOG_TABLES = `
table pg_aggregate 2600 = aggfnoid:regproc aggkind:char aggnumdirectargs:int2 aggtransfn aggfinalfn aggcombinefn
  aggserialfn aggdeserialfn aggmtransfn aggminvtransfn aggmfinalfn:regproc aggfinalextra aggmfinalextra:bool
  aggfinalmodify aggmfinalmodify:char aggsortop aggtranstype:oid aggtransspace:int4 aggmtranstype:oid
  aggmtransspace:int4 agginitval aggminitval:text?
table pg_am 2601 = oid:oid amname:name amhandler:regproc amtype:char
table pg_amop 2602 = oid amopfamily amoplefttype amoprighttype:oid amopstrategy:int2 amoppurpose:char amopopr amopmethod
  amopsortfamily:oid
table pg_amproc 2603 = oid amprocfamily amproclefttype amprocrighttype:oid amprocnum:int2 amproc:regproc
table pg_attrdef 2604 = oid adrelid:oid adnum:int2 adbin:pg_node_tree
table pg_attribute 1249 = attrelid:oid attname:name atttypid:oid attstattarget:int4 attlen attnum:int2 attndims
  attcacheoff atttypmod:int4 attbyval:bool attalign attstorage attcompression:char attnotnull atthasdef
  atthasmissing:bool attidentity attgenerated:char attisdropped attislocal:bool attinhcount:int4 attcollation:oid
  attacl:aclitem[]? attoptions attfdwoptions attmissingval:text[]?
shared table pg_auth_members 1261 = roleid member grantor:oid admin_option:bool
private shared table pg_authid 1260 = oid:oid rolname:name rolsuper rolinherit rolcreaterole rolcreatedb rolcanlogin
  rolreplication rolbypassrls:bool rolconnlimit:int4 rolpassword:text? rolvaliduntil:timestamptz?
table pg_cast 2605 = oid castsource casttarget castfunc:oid castcontext castmethod:char
table pg_class 1259 = oid:oid relname:name relnamespace reltype reloftype relowner relam relfilenode reltablespace:oid
  relpages:int4 reltuples:float4 relallvisible:int4 reltoastrelid:oid relhasindex relisshared:bool relpersistence
  relkind:char relnatts relchecks:int2 relhasrules relhastriggers relhassubclass relrowsecurity relforcerowsecurity
  relispopulated:bool relreplident:char relispartition:bool relrewrite:oid relfrozenxid relminmxid:xid relacl:aclitem[]?
  reloptions:text[]? relpartbound:pg_node_tree?
table pg_collation 3456 = oid:oid collname:name collnamespace collowner:oid collprovider:char collisdeterministic:bool
  collencoding:int4 collcollate collctype colliculocale collversion:text?
table pg_constraint 2606 = oid:oid conname:name connamespace:oid contype:char condeferrable condeferred
  convalidated:bool conrelid contypid conindid conparentid confrelid:oid confupdtype confdeltype confmatchtype:char
  conislocal:bool coninhcount:int4 connoinherit:bool conkey confkey:int2[]? conpfeqop conppeqop conffeqop:oid[]?
  confdelsetcols:int2[]? conexclop:oid[]? conbin:pg_node_tree?
table pg_conversion 2607 = oid:oid conname:name connamespace conowner:oid conforencoding contoencoding:int4
  conproc:regproc condefault:bool
shared table pg_database 1262 = oid:oid datname:name datdba:oid encoding:int4 datlocprovider:char datistemplate
  datallowconn:bool datconnlimit:int4 datfrozenxid datminmxid:xid dattablespace:oid datcollate datctype:text
  daticulocale datcollversion:text? datacl:aclitem[]?
shared table pg_db_role_setting 2964 = setdatabase setrole:oid setconfig:text[]?
table pg_default_acl 826 = oid defaclrole defaclnamespace:oid defaclobjtype:char defaclacl:aclitem[]
table pg_depend 2608 = classid objid:oid objsubid:int4 refclassid refobjid:oid refobjsubid:int4 deptype:char
table pg_description 2609 = objoid classoid:oid objsubid:int4 description:text
table pg_enum 3501 = oid enumtypid:oid enumsortorder:float4 enumlabel:name
table pg_event_trigger 3466 = oid:oid evtname evtevent:name evtowner evtfoid:oid evtenabled:char evttags:text[]?
table pg_extension 3079 = oid:oid extname:name extowner extnamespace:oid extrelocatable:bool extversion:text
  extconfig:oid[]? extcondition:text[]?
table pg_foreign_data_wrapper 2328 = oid:oid fdwname:name fdwowner fdwhandler fdwvalidator:oid fdwacl:aclitem[]?
  fdwoptions:text[]?
table pg_foreign_server 1417 = oid:oid srvname:name srvowner srvfdw:oid srvtype srvversion:text? srvacl:aclitem[]?
  srvoptions:text[]?
table pg_foreign_table 3118 = ftrelid ftserver:oid ftoptions:text[]?
table pg_index 2610 = indexrelid indrelid:oid indnatts indnkeyatts:int2 indisunique indnullsnotdistinct indisprimary
  indisexclusion indimmediate indisclustered indisvalid indcheckxmin indisready indislive indisreplident:bool
  indkey:int2vector indcollation indclass:oidvector indoption:int2vector indexprs indpred:pg_node_tree?
table pg_inherits 2611 = inhrelid inhparent:oid inhseqno:int4 inhdetachpending:bool
table pg_init_privs 3394 = objoid classoid:oid objsubid:int4 privtype:char initprivs:aclitem[]
table pg_language 2612 = oid:oid lanname:name lanowner:oid lanispl lanpltrusted:bool lanplcallfoid laninline
  lanvalidator:oid lanacl:aclitem[]?
private table pg_largeobject 2613 = loid:oid pageno:int4 data:bytea
table pg_largeobject_metadata 2995 = oid lomowner:oid lomacl:aclitem[]?
table pg_namespace 2615 = oid:oid nspname:name nspowner:oid nspacl:aclitem[]?
table pg_opclass 2616 = oid opcmethod:oid opcname:name opcnamespace opcowner opcfamily opcintype:oid opcdefault:bool
  opckeytype:oid
table pg_operator 2617 = oid:oid oprname:name oprnamespace oprowner:oid oprkind:char oprcanmerge oprcanhash:bool oprleft
  oprright oprresult oprcom oprnegate:oid oprcode oprrest oprjoin:regproc
table pg_opfamily 2753 = oid opfmethod:oid opfname:name opfnamespace opfowner:oid
shared table pg_parameter_acl 6243 = oid:oid parname:text paracl:aclitem[]?
table pg_partitioned_table 3350 = partrelid:oid partstrat:char partnatts:int2 partdefid:oid partattrs:int2vector
  partclass partcollation:oidvector partexprs:pg_node_tree?
table pg_policy 3256 = oid:oid polname:name polrelid:oid polcmd:char polpermissive:bool polroles:oid[] polqual
  polwithcheck:pg_node_tree?
table pg_proc 1255 = oid:oid proname:name pronamespace proowner prolang:oid procost prorows:float4 provariadic:oid
  prosupport:regproc prokind:char prosecdef proleakproof proisstrict proretset:bool provolatile proparallel:char
  pronargs pronargdefaults:int2 prorettype:oid proargtypes:oidvector proallargtypes:oid[]? proargmodes:char[]?
  proargnames:text[]? proargdefaults:pg_node_tree? protrftypes:oid[]? prosrc:text probin:text? prosqlbody:pg_node_tree?
  proconfig:text[]? proacl:aclitem[]?
table pg_publication 6104 = oid:oid pubname:name pubowner:oid puballtables pubinsert pubupdate pubdelete pubtruncate
  pubviaroot:bool
table pg_publication_namespace 6237 = oid pnpubid pnnspid:oid
table pg_publication_rel 6106 = oid prpubid prrelid:oid prqual:pg_node_tree? prattrs:int2vector?
table pg_range 3541 = rngtypid rngsubtype rngmultitypid rngcollation rngsubopc:oid rngcanonical rngsubdiff:regproc
shared table pg_replication_origin 6000 = roident:oid roname:text
table pg_rewrite 2618 = oid:oid rulename:name ev_class:oid ev_type ev_enabled:char is_instead:bool ev_qual
  ev_action:pg_node_tree
table pg_seclabel 3596 = objoid classoid:oid objsubid:int4 provider label:text
table pg_sequence 2224 = seqrelid seqtypid:oid seqstart seqincrement seqmax seqmin seqcache:int8 seqcycle:bool
shared table pg_shdepend 1214 = dbid classid objid:oid objsubid:int4 refclassid refobjid:oid deptype:char
shared table pg_shdescription 2396 = objoid classoid:oid description:text
shared table pg_shseclabel 3592 = objoid classoid:oid provider label:text
private table pg_statistic 2619 = starelid:oid staattnum:int2 stainherit:bool stanullfrac:float4 stawidth:int4
  stadistinct:float4 stakind1 stakind2 stakind3 stakind4 stakind5:int2 staop1 staop2 staop3 staop4 staop5 stacoll1
  stacoll2 stacoll3 stacoll4 stacoll5:oid stanumbers1 stanumbers2 stanumbers3 stanumbers4 stanumbers5:float4[]?
  stavalues1 stavalues2 stavalues3 stavalues4 stavalues5:text[]?
table pg_statistic_ext 3381 = oid stxrelid:oid stxname:name stxnamespace stxowner:oid stxstattarget:int4
  stxkeys:int2vector stxkind:char[] stxexprs:pg_node_tree?
private table pg_statistic_ext_data 3429 = stxoid:oid stxdinherit:bool stxdndistinct stxddependencies stxdmcv:text?
  stxdexpr:text[]?
shared table pg_subscription 6100 = oid subdbid:oid subskiplsn:pg_lsn subname:name subowner:oid subenabled
  subbinary substream:bool subtwophasestate:char subdisableonerr:bool subconninfo:text subslotname:name?
  subsynccommit:text subpublications:text[]
table pg_subscription_rel 6102 = srsubid srrelid:oid srsubstate:char srsublsn:pg_lsn?
shared table pg_tablespace 1213 = oid:oid spcname:name spcowner:oid spcacl:aclitem[]? spcoptions:text[]?
table pg_transform 3576 = oid trftype trflang:oid trffromsql trftosql:regproc
table pg_trigger 2620 = oid tgrelid tgparentid:oid tgname:name tgfoid:oid tgtype:int2 tgenabled:char tgisinternal:bool
  tgconstrrelid tgconstrindid tgconstraint:oid tgdeferrable tginitdeferred:bool tgnargs:int2 tgattr:int2vector
  tgargs:bytea tgqual:pg_node_tree? tgoldtable tgnewtable:name?
table pg_ts_config 3602 = oid:oid cfgname:name cfgnamespace cfgowner cfgparser:oid
table pg_ts_config_map 3603 = mapcfg:oid maptokentype mapseqno:int4 mapdict:oid
table pg_ts_dict 3600 = oid:oid dictname:name dictnamespace dictowner dicttemplate:oid dictinitoption:text?
table pg_ts_parser 3601 = oid:oid prsname:name prsnamespace:oid prsstart prstoken prsend prsheadline prslextype:regproc
table pg_ts_template 3764 = oid:oid tmplname:name tmplnamespace:oid tmplinit tmpllexize:regproc
table pg_type 1247 = oid:oid typname:name typnamespace typowner:oid typlen:int2 typbyval:bool typtype typcategory:char
  typispreferred typisdefined:bool typdelim:char typrelid:oid typsubscript:regproc typelem typarray:oid typinput
  typoutput typreceive typsend typmodin typmodout typanalyze:regproc typalign typstorage:char typnotnull:bool
  typbasetype:oid typtypmod typndims:int4 typcollation:oid typdefaultbin:pg_node_tree? typdefault:text?
  typacl:aclitem[]?
private table pg_user_mapping 1418 = oid umuser umserver:oid umoptions:text[]?
`;
