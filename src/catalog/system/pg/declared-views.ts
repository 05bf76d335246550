/** The views of PostgreSQL 15's `pg_catalog`. relations.ts explains the notation. */
export const CATALOG_VIEWS = `
view pg_available_extension_versions 12085 = name:name version:text installed superuser trusted relocatable:bool
  schema:name requires:name[] comment:text
view pg_available_extensions 12081 = name:name default_version installed_version comment:text
private view pg_backend_memory_contexts 12138 = name ident parent:text level:int4 total_bytes total_nblocks free_bytes
  free_chunks used_bytes:int8
private view pg_config 12130 = name setting:text
view pg_cursors 12077 = name statement:text is_holdable is_binary is_scrollable:bool creation_time:timestamptz
private view pg_file_settings 12110 = sourcefile:text sourceline seqno:int4 name setting:text applied:bool error:text
view pg_group 12010 = groname:name grosysid:oid grolist:oid[]
private view pg_hba_file_rules 12114 = line_number:int4 type:text database user_name:text[] address netmask
  auth_method:text options:text[] error:text
private view pg_ident_file_mappings 12118 = line_number:int4 map_name sys_name pg_username error:text
view pg_indexes 12043 = schemaname tablename indexname tablespace:name indexdef:text
view pg_locks 12073 = locktype:text database relation:oid page:int4 tuple:int2 virtualxid:text transactionid:xid classid
  objid:oid objsubid:int2 virtualtransaction:text pid:int4 mode:text granted fastpath:bool waitstart:timestamptz
view pg_matviews 12038 = schemaname matviewname matviewowner tablespace:name hasindexes ispopulated:bool definition:text
view pg_policies 12018 = schemaname tablename policyname:name permissive:text roles:name[] cmd qual with_check:text
view pg_prepared_statements 12095 = name statement:text prepare_time:timestamptz parameter_types:regtype[] from_sql:bool
  generic_plans custom_plans:int8
view pg_prepared_xacts 12090 = transaction:xid gid:text prepared:timestamptz owner database:name
view pg_publication_tables 12068 = pubname schemaname tablename:name attnames:name[] rowfilter:text
private view pg_replication_origin_status 12332 = local_id:oid external_id:text remote_lsn local_lsn:pg_lsn
view pg_replication_slots 12257 = slot_name plugin:name slot_type:text datoid:oid database:name temporary active:bool
  active_pid:int4 xmin catalog_xmin:xid restart_lsn confirmed_flush_lsn:pg_lsn wal_status:text safe_wal_size:int8
  two_phase:bool
view pg_roles 12000 = rolname:name rolsuper rolinherit rolcreaterole rolcreatedb rolcanlogin rolreplication:bool
  rolconnlimit:int4 rolpassword:text rolvaliduntil:timestamptz rolbypassrls:bool rolconfig:text[] oid:oid
view pg_rules 12023 = schemaname tablename rulename:name definition:text
view pg_seclabels 12099 = objoid classoid:oid objsubid:int4 objtype:text objnamespace:oid objname provider label:text
view pg_sequences 12048 = schemaname sequencename sequenceowner:name data_type:regtype start_value min_value max_value
  increment_by:int8 cycle:bool cache_size last_value:int8
view pg_settings 12104 = name setting unit category short_desc extra_desc context vartype source min_val max_val:text
  enumvals:text[] boot_val reset_val sourcefile:text sourceline:int4 pending_restart:bool
private view pg_shadow 12005 = usename:name usesysid:oid usecreatedb usesuper userepl usebypassrls:bool passwd:text
  valuntil:timestamptz useconfig:text[]
private view pg_shmem_allocations 12134 = name:text off size allocated_size:int8
view pg_stat_activity 12222 = datid:oid datname:name pid leader_pid:int4 usesysid:oid usename:name application_name:text
  client_addr:inet client_hostname:text client_port:int4 backend_start xact_start query_start state_change:timestamptz
  wait_event_type wait_event state:text backend_xid backend_xmin:xid query_id:int8 query backend_type:text
view pg_stat_all_indexes 12183 = relid indexrelid:oid schemaname relname indexrelname:name idx_scan idx_tup_read
  idx_tup_fetch:int8
view pg_stat_all_tables 12142 = relid:oid schemaname relname:name seq_scan seq_tup_read idx_scan idx_tup_fetch n_tup_ins
  n_tup_upd n_tup_del n_tup_hot_upd n_live_tup n_dead_tup n_mod_since_analyze n_ins_since_vacuum:int8 last_vacuum
  last_autovacuum last_analyze last_autoanalyze:timestamptz vacuum_count autovacuum_count analyze_count
  autoanalyze_count:int8
view pg_stat_archiver 12285 = archived_count:int8 last_archived_wal:text last_archived_time:timestamptz
  failed_count:int8 last_failed_wal:text last_failed_time stats_reset:timestamptz
view pg_stat_bgwriter 12289 = checkpoints_timed checkpoints_req:int8 checkpoint_write_time checkpoint_sync_time:float8
  buffers_checkpoint buffers_clean maxwritten_clean buffers_backend buffers_backend_fsync buffers_alloc:int8
  stats_reset:timestamptz
view pg_stat_database 12266 = datid:oid datname:name numbackends:int4 xact_commit xact_rollback blks_read blks_hit
  tup_returned tup_fetched tup_inserted tup_updated tup_deleted conflicts temp_files temp_bytes deadlocks
  checksum_failures:int8 checksum_last_failure:timestamptz blk_read_time blk_write_time session_time active_time
  idle_in_transaction_time:float8 sessions sessions_abandoned sessions_fatal sessions_killed:int8
  stats_reset:timestamptz
view pg_stat_database_conflicts 12271 = datid:oid datname:name confl_tablespace confl_lock confl_snapshot
  confl_bufferpin confl_deadlock:int8
view pg_stat_gssapi 12253 = pid:int4 gss_authenticated:bool principal:text encrypted:bool
view pg_stat_progress_analyze 12297 = pid:int4 datid:oid datname:name relid:oid phase:text sample_blks_total
  sample_blks_scanned ext_stats_total ext_stats_computed child_tables_total child_tables_done:int8
  current_child_table_relid:oid
view pg_stat_progress_basebackup 12317 = pid:int4 phase:text backup_total backup_streamed tablespaces_total
  tablespaces_streamed:int8
view pg_stat_progress_cluster 12307 = pid:int4 datid:oid datname:name relid:oid command phase:text
  cluster_index_relid:oid heap_tuples_scanned heap_tuples_written heap_blks_total heap_blks_scanned
  index_rebuild_count:int8
view pg_stat_progress_copy 12322 = pid:int4 datid:oid datname:name relid:oid command type:text bytes_processed
  bytes_total tuples_processed tuples_excluded:int8
view pg_stat_progress_create_index 12312 = pid:int4 datid:oid datname:name relid index_relid:oid command phase:text
  lockers_total lockers_done current_locker_pid blocks_total blocks_done tuples_total tuples_done partitions_total
  partitions_done:int8
view pg_stat_progress_vacuum 12302 = pid:int4 datid:oid datname:name relid:oid phase:text heap_blks_total
  heap_blks_scanned heap_blks_vacuumed index_vacuum_count max_dead_tuples num_dead_tuples:int8
view pg_stat_recovery_prefetch 12240 = stats_reset:timestamptz prefetch hit skip_init skip_new skip_fpw skip_rep:int8
  wal_distance block_distance io_depth:int4
view pg_stat_replication 12227 = pid:int4 usesysid:oid usename:name application_name:text client_addr:inet
  client_hostname:text client_port:int4 backend_start:timestamptz backend_xmin:xid state:text sent_lsn write_lsn
  flush_lsn replay_lsn:pg_lsn write_lag flush_lag replay_lag:interval sync_priority:int4 sync_state:text
  reply_time:timestamptz
view pg_stat_replication_slots 12262 = slot_name:text spill_txns spill_count spill_bytes stream_txns stream_count
  stream_bytes total_txns total_bytes:int8 stats_reset:timestamptz
view pg_stat_slru 12232 = name:text blks_zeroed blks_hit blks_read blks_written blks_exists flushes truncates:int8
  stats_reset:timestamptz
view pg_stat_ssl 12249 = pid:int4 ssl:bool version cipher:text bits:int4 client_dn:text client_serial:numeric
  issuer_dn:text
view pg_stat_subscription 12244 = subid:oid subname:name pid:int4 relid:oid received_lsn:pg_lsn last_msg_send_time
  last_msg_receipt_time:timestamptz latest_end_lsn:pg_lsn latest_end_time:timestamptz
view pg_stat_subscription_stats 12336 = subid:oid subname:name apply_error_count sync_error_count:int8
  stats_reset:timestamptz
view pg_stat_sys_indexes 12188 = relid indexrelid:oid schemaname relname indexrelname:name idx_scan idx_tup_read
  idx_tup_fetch:int8
view pg_stat_sys_tables 12152 = relid:oid schemaname relname:name seq_scan seq_tup_read idx_scan idx_tup_fetch n_tup_ins
  n_tup_upd n_tup_del n_tup_hot_upd n_live_tup n_dead_tup n_mod_since_analyze n_ins_since_vacuum:int8 last_vacuum
  last_autovacuum last_analyze last_autoanalyze:timestamptz vacuum_count autovacuum_count analyze_count
  autoanalyze_count:int8
view pg_stat_user_functions 12275 = funcid:oid schemaname funcname:name calls:int8 total_time self_time:float8
view pg_stat_user_indexes 12192 = relid indexrelid:oid schemaname relname indexrelname:name idx_scan idx_tup_read
  idx_tup_fetch:int8
view pg_stat_user_tables 12161 = relid:oid schemaname relname:name seq_scan seq_tup_read idx_scan idx_tup_fetch
  n_tup_ins n_tup_upd n_tup_del n_tup_hot_upd n_live_tup n_dead_tup n_mod_since_analyze n_ins_since_vacuum:int8
  last_vacuum last_autovacuum last_analyze last_autoanalyze:timestamptz vacuum_count autovacuum_count analyze_count
  autoanalyze_count:int8
view pg_stat_wal 12293 = wal_records wal_fpi:int8 wal_bytes:numeric wal_buffers_full wal_write wal_sync:int8
  wal_write_time wal_sync_time:float8 stats_reset:timestamptz
view pg_stat_wal_receiver 12236 = pid:int4 status:text receive_start_lsn:pg_lsn receive_start_tli:int4 written_lsn
  flushed_lsn:pg_lsn received_tli:int4 last_msg_send_time last_msg_receipt_time:timestamptz latest_end_lsn:pg_lsn
  latest_end_time:timestamptz slot_name sender_host:text sender_port:int4 conninfo:text
view pg_stat_xact_all_tables 12147 = relid:oid schemaname relname:name seq_scan seq_tup_read idx_scan idx_tup_fetch
  n_tup_ins n_tup_upd n_tup_del n_tup_hot_upd:int8
view pg_stat_xact_sys_tables 12157 = relid:oid schemaname relname:name seq_scan seq_tup_read idx_scan idx_tup_fetch
  n_tup_ins n_tup_upd n_tup_del n_tup_hot_upd:int8
view pg_stat_xact_user_functions 12280 = funcid:oid schemaname funcname:name calls:int8 total_time self_time:float8
view pg_stat_xact_user_tables 12166 = relid:oid schemaname relname:name seq_scan seq_tup_read idx_scan idx_tup_fetch
  n_tup_ins n_tup_upd n_tup_del n_tup_hot_upd:int8
view pg_statio_all_indexes 12196 = relid indexrelid:oid schemaname relname indexrelname:name idx_blks_read
  idx_blks_hit:int8
view pg_statio_all_sequences 12209 = relid:oid schemaname relname:name blks_read blks_hit:int8
view pg_statio_all_tables 12170 = relid:oid schemaname relname:name heap_blks_read heap_blks_hit idx_blks_read
  idx_blks_hit toast_blks_read toast_blks_hit tidx_blks_read tidx_blks_hit:int8
view pg_statio_sys_indexes 12201 = relid indexrelid:oid schemaname relname indexrelname:name idx_blks_read
  idx_blks_hit:int8
view pg_statio_sys_sequences 12214 = relid:oid schemaname relname:name blks_read blks_hit:int8
view pg_statio_sys_tables 12175 = relid:oid schemaname relname:name heap_blks_read heap_blks_hit idx_blks_read
  idx_blks_hit toast_blks_read toast_blks_hit tidx_blks_read tidx_blks_hit:int8
view pg_statio_user_indexes 12205 = relid indexrelid:oid schemaname relname indexrelname:name idx_blks_read
  idx_blks_hit:int8
view pg_statio_user_sequences 12218 = relid:oid schemaname relname:name blks_read blks_hit:int8
view pg_statio_user_tables 12179 = relid:oid schemaname relname:name heap_blks_read heap_blks_hit idx_blks_read
  idx_blks_hit toast_blks_read toast_blks_hit tidx_blks_read tidx_blks_hit:int8
view pg_stats 12053 = schemaname tablename attname:name inherited:bool null_frac:float4 avg_width:int4 n_distinct:float4
  most_common_vals:text[] most_common_freqs:float4[] histogram_bounds:text[] correlation:float4 most_common_elems:text[]
  most_common_elem_freqs elem_count_histogram:float4[]
view pg_stats_ext 12058 = schemaname tablename statistics_schemaname statistics_name statistics_owner:name
  attnames:name[] exprs:text[] kinds:char[] inherited:bool n_distinct dependencies:text most_common_vals:text[]
  most_common_val_nulls:bool[] most_common_freqs most_common_base_freqs:float8[]
view pg_stats_ext_exprs 12063 = schemaname tablename statistics_schemaname statistics_name statistics_owner:name
  expr:text inherited:bool null_frac:float4 avg_width:int4 n_distinct:float4 most_common_vals:text[]
  most_common_freqs:float4[] histogram_bounds:text[] correlation:float4 most_common_elems:text[] most_common_elem_freqs
  elem_count_histogram:float4[]
view pg_tables 12033 = schemaname tablename tableowner tablespace:name hasindexes hasrules hastriggers rowsecurity:bool
view pg_timezone_abbrevs 12122 = abbrev:text utc_offset:interval is_dst:bool
view pg_timezone_names 12126 = name abbrev:text utc_offset:interval is_dst:bool
view pg_user 12014 = usename:name usesysid:oid usecreatedb usesuper userepl usebypassrls:bool passwd:text
  valuntil:timestamptz useconfig:text[]
view pg_user_mappings 12327 = umid srvid:oid srvname:name umuser:oid usename:name umoptions:text[]
view pg_views 12028 = schemaname viewname viewowner:name definition:text
`;
