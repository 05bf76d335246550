/**
 * PostgreSQL 15's types, but for arrays and domains. A line has: the OID, the name, the OID of its array, and its
 * length; a letter each for `typtype`, `typcategory`, `typalign` and `typstorage`, with a star if it is preferred; the
 * start of its functions' names; and the OIDs of those that it has, in the order in, out, recv, send, typmodin, typmodout.
 */
export const BUILTIN_TYPE_ROWS = `
16 bool 1000 1 bBcp* bool 1242 1243 2436 2437
17 bytea 1001 -1 bUix bytea 1244 31 2412 2413
18 char 1002 1 bZcp char 1245 33 2434 2435
19 name 1003 64 bScp name 34 35 2422 2423
20 int8 1016 8 bNdp int8 460 461 2408 2409
21 int2 1005 2 bNsp int2 38 39 2404 2405
22 int2vector 1006 -1 bAip int2vector 40 41 2410 2411
23 int4 1007 4 bNip int4 42 43 2406 2407
24 regproc 1008 4 bNip regproc 44 45 2444 2445
25 text 1009 -1 bSix* text 46 47 2414 2415
26 oid 1028 4 bNip* oid 1798 1799 2418 2419
27 tid 1010 6 bUsp tid 48 49 2438 2439
28 xid 1011 4 bUip xid 50 51 2440 2441
29 cid 1012 4 bUip cid 52 53 2442 2443
30 oidvector 1013 -1 bAip oidvector 54 55 2420 2421
32 pg_ddl_command 0 8 pPdp pg_ddl_command_ 86 87 88 90
114 json 199 -1 bUix json_ 321 322 323 324
142 xml 143 -1 bUix xml_ 2893 2894 2898 2899
194 pg_node_tree 0 -1 bZix pg_node_tree_ 195 196 197 198
269 table_am_handler 0 4 pPip table_am_handler_ 267 268
325 index_am_handler 0 4 pPip index_am_handler_ 326 327
600 point 1017 16 bGdp point_ 117 118 2428 2429
601 lseg 1018 32 bGdp lseg_ 119 120 2480 2481
602 path 1019 -1 bGdx path_ 121 122 2482 2483
603 box 1020 32 bGdp box_ 123 124 2484 2485
604 polygon 1027 -1 bGdx poly_ 347 348 2486 2487
628 line 629 24 bGdp line_ 1490 1491 2488 2489
650 cidr 651 -1 bIim cidr_ 1267 1427 2498 2499
700 float4 1021 4 bNip float4 200 201 2424 2425
701 float8 1022 8 bNdp* float8 214 215 2426 2427
705 unknown 0 -2 pXcp unknown 109 110 2416 2417
718 circle 719 24 bGdp circle_ 1450 1451 2490 2491
774 macaddr8 775 8 bUip macaddr8_ 4110 4111 3446 3447
790 money 791 8 bNdp cash_ 886 887 2492 2493
829 macaddr 1040 6 bUip macaddr_ 436 437 2494 2495
869 inet 1041 -1 bIim* inet_ 910 911 2496 2497
1033 aclitem 1034 12 bUip aclitem 1031 1032
1042 bpchar 1014 -1 bSix bpchar 1044 1045 2430 2431 2913 2914
1043 varchar 1015 -1 bSix varchar 1046 1047 2432 2433 2915 2916
1082 date 1182 4 bDip date_ 1084 1085 2468 2469
1083 time 1183 8 bDdp time_ 1143 1144 2470 2471 2909 2910
1114 timestamp 1115 8 bDdp timestamp_ 1312 1313 2474 2475 2905 2906
1184 timestamptz 1185 8 bDdp* timestamptz_ 1150 1151 2476 2477 2907 2908
1186 interval 1187 16 bTdp* interval_ 1160 1161 2478 2479 2903 2904
1266 timetz 1270 12 bDdp timetz_ 1350 1351 2472 2473 2911 2912
1560 bit 1561 -1 bVix bit_ 1564 1565 2456 2457 2919 2920
1562 varbit 1563 -1 bVix* varbit_ 1579 1580 2458 2459 2902 2921
1700 numeric 1231 -1 bNim numeric_ 1701 1702 2460 2461 2917 2918
1790 refcursor 2201 -1 bUix text 46 47 2414 2415
2202 regprocedure 2207 4 bNip regprocedure 2212 2213 2446 2447
2203 regoper 2208 4 bNip regoper 2214 2215 2448 2449
2204 regoperator 2209 4 bNip regoperator 2216 2217 2450 2451
2205 regclass 2210 4 bNip regclass 2218 2219 2452 2453
2206 regtype 2211 4 bNip regtype 2220 2221 2454 2455
2249 record 2287 -1 pPdx record_ 2290 2291 2402 2403
2275 cstring 1263 -2 pPcp cstring_ 2292 2293 2500 2501
2276 any 0 4 pPip any_ 2294 2295
2277 anyarray 0 -1 pPdx anyarray_ 2296 2297 2502 2503
2278 void 0 4 pPip void_ 2298 2299 3120 3121
2279 trigger 0 4 pPip trigger_ 2300 2301
2280 language_handler 0 4 pPip language_handler_ 2302 2303
2281 internal 0 8 pPdp internal_ 2304 2305
2283 anyelement 0 4 pPip anyelement_ 2312 2313
2776 anynonarray 0 4 pPip anynonarray_ 2777 2778
2950 uuid 2951 16 bUcp uuid_ 2952 2953 2961 2962
2970 txid_snapshot 2949 -1 bUdx txid_snapshot_ 2939 2940 2941 2942
3115 fdw_handler 0 4 pPip fdw_handler_ 3116 3117
3220 pg_lsn 3221 8 bUdp pg_lsn_ 3229 3230 3238 3239
3310 tsm_handler 0 4 pPip tsm_handler_ 3311 3312
3361 pg_ndistinct 0 -1 bZix pg_ndistinct_ 3355 3356 3357 3358
3402 pg_dependencies 0 -1 bZix pg_dependencies_ 3404 3405 3406 3407
3500 anyenum 0 4 pPip anyenum_ 3504 3505
3614 tsvector 3643 -1 bUix tsvector 3610 3611 3639 3638
3615 tsquery 3645 -1 bUip tsquery 3612 3613 3641 3640
3642 gtsvector 3644 -1 bUip gtsvector 3646 3647
3734 regconfig 3735 4 bNip regconfig 3736 3737 3738 3739
3769 regdictionary 3770 4 bNip regdictionary 3771 3772 3773 3774
3802 jsonb 3807 -1 bUix jsonb_ 3806 3804 3805 3803
3831 anyrange 0 -1 pPdx anyrange_ 3832 3833
3838 event_trigger 0 4 pPip event_trigger_ 3594 3595
3904 int4range 3905 -1 rRix range_ 3834 3835 3836 3837
3906 numrange 3907 -1 rRix range_ 3834 3835 3836 3837
3908 tsrange 3909 -1 rRdx range_ 3834 3835 3836 3837
3910 tstzrange 3911 -1 rRdx range_ 3834 3835 3836 3837
3912 daterange 3913 -1 rRix range_ 3834 3835 3836 3837
3926 int8range 3927 -1 rRdx range_ 3834 3835 3836 3837
4072 jsonpath 4073 -1 bUix jsonpath_ 4001 4003 4002 4004
4089 regnamespace 4090 4 bNip regnamespace 4084 4085 4087 4088
4096 regrole 4097 4 bNip regrole 4098 4092 4094 4095
4191 regcollation 4192 4 bNip regcollation 4193 4194 4196 4197
4451 int4multirange 6150 -1 mRix multirange_ 4231 4232 4233 4234
4532 nummultirange 6151 -1 mRix multirange_ 4231 4232 4233 4234
4533 tsmultirange 6152 -1 mRdx multirange_ 4231 4232 4233 4234
4534 tstzmultirange 6153 -1 mRdx multirange_ 4231 4232 4233 4234
4535 datemultirange 6155 -1 mRix multirange_ 4231 4232 4233 4234
4536 int8multirange 6157 -1 mRdx multirange_ 4231 4232 4233 4234
4537 anymultirange 0 -1 pPdx anymultirange_ 4229 4230
4538 anycompatiblemultirange 0 -1 pPdx anycompatiblemultirange_ 4226 4227
4600 pg_brin_bloom_summary 0 -1 bZix brin_bloom_summary_ 4596 4597 4598 4599
4601 pg_brin_minmax_multi_summary 0 -1 bZix brin_minmax_multi_summary_ 4638 4639 4640 4641
5017 pg_mcv_list 0 -1 bZix pg_mcv_list_ 5018 5019 5020 5021
5038 pg_snapshot 5039 -1 bUdx pg_snapshot_ 5055 5056 5057 5058
5069 xid8 271 8 bUdp xid8 5070 5081 5082 5083
5077 anycompatible 0 4 pPip anycompatible_ 5086 5087
5078 anycompatiblearray 0 -1 pPdx anycompatiblearray_ 5088 5089 5090 5091
5079 anycompatiblenonarray 0 4 pPip anycompatiblenonarray_ 5092 5093
5080 anycompatiblerange 0 -1 pPdx anycompatiblerange_ 5094 5095`;
