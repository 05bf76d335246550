-- A metastore of format 1. Every later release must open it, so it is never edited or made again.
PRAGMA application_id = 1114991732;
PRAGMA user_version = 1;
PRAGMA foreign_keys = OFF;
BEGIN TRANSACTION;
CREATE TABLE column_statistics (
    relation_oid INTEGER NOT NULL,
    column_id INTEGER NOT NULL,
    row_count INTEGER NOT NULL,
    distinct_count INTEGER NOT NULL,
    null_count INTEGER NOT NULL,
    PRIMARY KEY (relation_oid, column_id),
    FOREIGN KEY (relation_oid, column_id) REFERENCES columns ON DELETE CASCADE
  ) STRICT;
INSERT INTO "column_statistics" VALUES(16385,1,2,2,0);
INSERT INTO "column_statistics" VALUES(16385,2,2,2,0);
INSERT INTO "column_statistics" VALUES(16385,3,2,2,0);
INSERT INTO "column_statistics" VALUES(16385,4,2,1,1);
CREATE TABLE columns (
    relation_oid INTEGER NOT NULL REFERENCES relations ON DELETE CASCADE,
    id INTEGER NOT NULL,
    name TEXT NOT NULL,
    type TEXT NOT NULL,
    not_null INTEGER NOT NULL,
    PRIMARY KEY (relation_oid, id)
  ) STRICT;
INSERT INTO "columns" VALUES(16385,1,'id','{"kind":"int4"}',1);
INSERT INTO "columns" VALUES(16385,2,'name','{"kind":"varchar","length":20}',0);
INSERT INTO "columns" VALUES(16385,3,'price','{"kind":"numeric","precision":6,"scale":2}',0);
INSERT INTO "columns" VALUES(16385,4,'day','{"kind":"date"}',0);
INSERT INTO "columns" VALUES(16386,1,'id','{"kind":"int4"}',0);
INSERT INTO "columns" VALUES(16386,2,'name','{"kind":"varchar","length":20}',0);
INSERT INTO "columns" VALUES(16386,3,'price','{"kind":"numeric","precision":6,"scale":2}',0);
INSERT INTO "columns" VALUES(16386,4,'day','{"kind":"date"}',0);
INSERT INTO "columns" VALUES(16387,1,'line','{"kind":"text"}',0);
CREATE TABLE counters (name TEXT PRIMARY KEY, value INTEGER NOT NULL) STRICT;
INSERT INTO "counters" VALUES('next_oid',16388);
CREATE TABLE dependencies (
    relation_oid INTEGER NOT NULL REFERENCES relations ON DELETE CASCADE,
    depends_on INTEGER NOT NULL REFERENCES relations,
    PRIMARY KEY (relation_oid, depends_on)
  ) STRICT;
INSERT INTO "dependencies" VALUES(16386,16385);
CREATE TABLE files (
    id INTEGER PRIMARY KEY,
    relation_oid INTEGER NOT NULL REFERENCES relations ON DELETE CASCADE,
    added_in INTEGER NOT NULL,
    removed_in INTEGER,
    path TEXT NOT NULL,
    bytes INTEGER NOT NULL,
    row_count INTEGER NOT NULL,
    bucket INTEGER,
    partition_values TEXT NOT NULL,
    row_groups TEXT NOT NULL
  ) STRICT;
INSERT INTO "files" VALUES(1,16385,1,NULL,'warehouse/16385/5e608a6a4e5b1874/day=2024-01-05/part-00001-8655e9b7-7e40-4019-85d6-9bc38016b135_00001.parquet',413,1,1,'["19727"]','[{"rows":1,"bytes":155,"columns":{"1":{"nulls":0,"distinct":1,"min":"1","max":"1"},"2":{"nulls":0,"distinct":1,"meanLength":3,"min":"tea","max":"tea"},"3":{"nulls":0,"distinct":1,"min":"250","max":"250"},"4":{"nulls":0,"distinct":1,"min":"19727","max":"19727"}}}]');
INSERT INTO "files" VALUES(2,16385,1,NULL,'warehouse/16385/5e608a6a4e5b1874/day=__HIVE_DEFAULT_PARTITION__/part-00000-a2c93261-a0e3-47b6-a466-59e9e8549f6f_00000.parquet',425,1,0,'[null]','[{"rows":1,"bytes":159,"columns":{"1":{"nulls":0,"distinct":1,"min":"2","max":"2"},"2":{"nulls":0,"distinct":1,"meanLength":7,"min":"truffle","max":"truffle"},"3":{"nulls":0,"distinct":1,"min":"9000","max":"9000"},"4":{"nulls":1,"distinct":0}}}]');
CREATE TABLE relations (
    oid INTEGER PRIMARY KEY,
    schema_oid INTEGER NOT NULL REFERENCES schemas,
    name TEXT NOT NULL,
    kind TEXT NOT NULL,
    created_at INTEGER NOT NULL,
    format TEXT,
    location TEXT,
    options TEXT,
    layout TEXT,
    query TEXT,
    bindings TEXT,
    UNIQUE (schema_oid, name)
  ) STRICT;
INSERT INTO "relations" VALUES(16385,16384,'items','managed',1797627249264,'parquet',NULL,'{"compression":"gzip"}','{"partitionBy":[4],"bucketing":{"columns":[1],"sortBy":[2],"count":2}}',NULL,NULL);
INSERT INTO "relations" VALUES(16386,2200,'cheap','view',1797627249821,NULL,NULL,NULL,NULL,'SELECT * FROM shop.items WHERE price < 10','{"sources":[{"written":{"schema":"shop","name":"items"},"relation":{"schema":"shop","name":"items"},"columns":["id","name","price","day"]}],"files":[]}');
INSERT INTO "relations" VALUES(16387,2200,'logs','external',1797627249830,'parquet','/var/empty/logs','{}','{"partitionBy":[]}',NULL,NULL);
CREATE TABLE schemas (oid INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE) STRICT;
INSERT INTO "schemas" VALUES(2200,'public');
INSERT INTO "schemas" VALUES(16384,'shop');
CREATE TABLE snapshots (
    relation_oid INTEGER NOT NULL REFERENCES relations ON DELETE CASCADE,
    version INTEGER NOT NULL,
    operation TEXT NOT NULL,
    committed_at INTEGER NOT NULL,
    PRIMARY KEY (relation_oid, version)
  ) STRICT;
INSERT INTO "snapshots" VALUES(16385,0,'create',1797627249265);
INSERT INTO "snapshots" VALUES(16385,1,'append',1797627249595);
CREATE INDEX dependents ON dependencies (depends_on);
CREATE INDEX files_of_relation ON files (relation_oid);
COMMIT;
