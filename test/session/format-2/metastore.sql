-- A metastore of format 2. Every later release must open it, so it is never edited or made again.
PRAGMA application_id = 1114991732;
PRAGMA user_version = 2;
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
INSERT INTO "column_statistics" VALUES(16387,1,3,3,0);
INSERT INTO "column_statistics" VALUES(16387,2,3,3,0);
INSERT INTO "column_statistics" VALUES(16387,4,3,1,1);
INSERT INTO "column_statistics" VALUES(16387,5,3,2,0);
CREATE TABLE columns (
    relation_oid INTEGER NOT NULL REFERENCES relations ON DELETE CASCADE,
    id INTEGER NOT NULL,
    name TEXT NOT NULL,
    type TEXT NOT NULL,
    not_null INTEGER NOT NULL, properties TEXT NOT NULL DEFAULT '{}',
    PRIMARY KEY (relation_oid, id)
  ) STRICT;
INSERT INTO "columns" VALUES(16387,1,'id','{"kind":"int4"}',1,'{}');
INSERT INTO "columns" VALUES(16387,2,'title','{"kind":"text"}',0,'{"storedAs":"name","defaultSql":"''unnamed''::text","comment":"As shown"}');
INSERT INTO "columns" VALUES(16387,4,'day','{"kind":"date"}',0,'{}');
INSERT INTO "columns" VALUES(16387,5,'price','{"kind":"numeric","precision":6,"scale":2}',0,'{"defaultSql":"1.5","fill":"1.50"}');
INSERT INTO "columns" VALUES(16388,1,'f','{"kind":"float8"}',0,'{}');
INSERT INTO "columns" VALUES(16388,2,'n','{"kind":"int8"}',0,'{}');
INSERT INTO "columns" VALUES(16388,3,'b','{"kind":"bytea"}',0,'{}');
INSERT INTO "columns" VALUES(16388,4,'i','{"kind":"interval"}',0,'{}');
INSERT INTO "columns" VALUES(16388,5,'a','{"kind":"array","element":{"kind":"text"}}',0,'{}');
INSERT INTO "columns" VALUES(16388,6,'t','{"kind":"boolean"}',0,'{}');
INSERT INTO "columns" VALUES(16389,1,'id','{"kind":"int4"}',0,'{}');
INSERT INTO "columns" VALUES(16389,2,'title','{"kind":"text"}',0,'{}');
CREATE TABLE counters (name TEXT PRIMARY KEY, value INTEGER NOT NULL) STRICT;
INSERT INTO "counters" VALUES('next_oid',16390);
CREATE TABLE database (properties TEXT NOT NULL) STRICT;
INSERT INTO "database" VALUES('{"owner":10,"defaultGrants":[]}');
CREATE TABLE dependencies (
    relation_oid INTEGER NOT NULL REFERENCES relations ON DELETE CASCADE,
    depends_on INTEGER NOT NULL REFERENCES relations,
    PRIMARY KEY (relation_oid, depends_on)
  ) STRICT;
INSERT INTO "dependencies" VALUES(16389,16387);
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
  , position INTEGER NOT NULL DEFAULT 0) STRICT;
INSERT INTO "files" VALUES(1,16387,1,2,'warehouse/16387/031b46045645b91a/day=2024-01-05/part-00000-a4d9d974-0e69-4351-9023-5b3d08ce93f3_00000.parquet',343,1,0,'["19727"]','[{"rows":1,"bytes":105,"columns":{"1":{"nulls":0,"distinct":1,"min":"2","max":"2"},"2":{"nulls":0,"distinct":1,"meanLength":6,"min":"item 2","max":"item 2"},"3":{"nulls":0,"distinct":1,"min":"0","max":"0"},"4":{"nulls":0,"distinct":1,"min":"19727","max":"19727"}}}]',1);
INSERT INTO "files" VALUES(2,16387,1,NULL,'warehouse/16387/031b46045645b91a/day=2024-01-05/part-00001-e26d5b17-5c34-4fb8-bbe7-74d9d12cc5fd_00001.parquet',379,2,1,'["19727"]','[{"rows":2,"bytes":137,"columns":{"1":{"nulls":0,"distinct":2,"min":"1","max":"3"},"2":{"nulls":0,"distinct":2,"meanLength":6,"min":"item 1","max":"item 3"},"3":{"nulls":0,"distinct":1,"min":"0","max":"0"},"4":{"nulls":0,"distinct":1,"min":"19727","max":"19727"}}}]',2);
CREATE TABLE held_rows (
    id INTEGER PRIMARY KEY,
    relation_oid INTEGER NOT NULL REFERENCES relations ON DELETE CASCADE,
    added_in INTEGER NOT NULL,
    removed_in INTEGER,
    position INTEGER NOT NULL,
    bucket INTEGER,
    partition_values TEXT NOT NULL,
    column_ids TEXT NOT NULL,
    rows TEXT NOT NULL
  ) STRICT;
INSERT INTO "held_rows" VALUES(3,16387,4,NULL,3,0,'[null]','[1,2,4,5]','[[4,"unnamed",null,{"integer":"225"}]]');
INSERT INTO "held_rows" VALUES(4,16388,1,NULL,4,NULL,'[]','[1,2,3,4,5,6]','[[{"float":"-Infinity"},{"integer":"9007199254740993"},{"bytes":"AP8="},{"interval":[1,2,"3000000"]},["x",null],true]]');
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
    bindings TEXT, properties TEXT NOT NULL DEFAULT '{"owner":10}',
    UNIQUE (schema_oid, name)
  ) STRICT;
INSERT INTO "relations" VALUES(16387,16386,'items','managed',1797728324259,'parquet',NULL,'{}','{"partitionBy":[4],"bucketing":{"columns":[1],"sortBy":[],"count":2}}',NULL,NULL,'{"owner":10,"grants":[{"grantee":10,"grantor":10,"privilege":"INSERT","isGrantable":false},{"grantee":10,"grantor":10,"privilege":"SELECT","isGrantable":false},{"grantee":10,"grantor":10,"privilege":"UPDATE","isGrantable":false},{"grantee":10,"grantor":10,"privilege":"DELETE","isGrantable":false},{"grantee":10,"grantor":10,"privilege":"TRUNCATE","isGrantable":false},{"grantee":10,"grantor":10,"privilege":"REFERENCES","isGrantable":false},{"grantee":10,"grantor":10,"privilege":"TRIGGER","isGrantable":false},{"grantee":16384,"grantor":10,"privilege":"SELECT","isGrantable":false}],"comment":"What we sell","droppedColumns":[{"id":3,"storedAs":"old"}]}');
INSERT INTO "relations" VALUES(16388,2200,'kinds','managed',1797728325233,'parquet',NULL,'{}','{"partitionBy":[]}',NULL,NULL,'{"owner":10}');
INSERT INTO "relations" VALUES(16389,2200,'cheap','view',1797728325266,NULL,NULL,NULL,NULL,'SELECT id, title FROM shop.items WHERE price < 2','{"sources":[{"written":{"schema":"shop","name":"items"},"relation":{"schema":"shop","name":"items"},"columns":["id","title","day","price"],"oid":16387,"columnIds":[1,2,4,5],"used":[{"id":1,"type":{"kind":"int4"}},{"id":2,"type":{"kind":"text"}},{"id":5,"type":{"kind":"numeric","precision":6,"scale":2}}],"mentions":[{"start":22,"end":32,"role":"item"}]}],"files":[]}','{"owner":10}');
CREATE TABLE roles (oid INTEGER PRIMARY KEY, definition TEXT NOT NULL) STRICT;
INSERT INTO "roles" VALUES(16384,'{"oid":16384,"name":"readers","isSuperuser":false,"canLogin":false,"canCreateRoles":false,"inherits":true,"connectionLimit":-1,"verifiers":[],"memberOf":[],"settings":{}}');
INSERT INTO "roles" VALUES(16385,'{"oid":16385,"name":"ann","isSuperuser":false,"canLogin":true,"canCreateRoles":false,"inherits":true,"connectionLimit":-1,"verifiers":["SCRAM-SHA-256$4096:jaSrx1OHmZUhZ6mKQILWXw==$xG908TI0C6MGYvS+2vT6XvprLvxPy1hj1/CaV+SxbCY=:uC3Xs8eBFW9x43EicSgf/HONQKOxOhqK/JPbWnnP3+M="],"memberOf":[{"role":16384,"isAdmin":false}],"settings":{}}');
CREATE TABLE schemas (oid INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, properties TEXT NOT NULL DEFAULT '{"owner":10}') STRICT;
INSERT INTO "schemas" VALUES(2200,'public','{"owner":10,"grants":[{"grantee":10,"grantor":10,"privilege":"USAGE","isGrantable":false},{"grantee":10,"grantor":10,"privilege":"CREATE","isGrantable":false},{"grantee":0,"grantor":10,"privilege":"USAGE","isGrantable":false}]}');
INSERT INTO "schemas" VALUES(16386,'shop','{"owner":10,"grants":[{"grantee":10,"grantor":10,"privilege":"USAGE","isGrantable":false},{"grantee":10,"grantor":10,"privilege":"CREATE","isGrantable":false},{"grantee":16384,"grantor":10,"privilege":"USAGE","isGrantable":false}]}');
CREATE TABLE snapshots (
    relation_oid INTEGER NOT NULL REFERENCES relations ON DELETE CASCADE,
    version INTEGER NOT NULL,
    operation TEXT NOT NULL,
    committed_at INTEGER NOT NULL, user_name TEXT, row_count INTEGER, files_added INTEGER, files_removed INTEGER, former_shape TEXT,
    PRIMARY KEY (relation_oid, version)
  ) STRICT;
INSERT INTO "snapshots" VALUES(16387,0,'CREATE TABLE',1797728324305,'bulti',0,0,0,NULL);
INSERT INTO "snapshots" VALUES(16387,1,'INSERT',1797728324909,'bulti',3,2,0,NULL);
INSERT INTO "snapshots" VALUES(16387,2,'DELETE',1797728325041,'bulti',1,0,1,NULL);
INSERT INTO "snapshots" VALUES(16387,3,'ALTER TABLE',1797728325186,NULL,0,0,0,'{"columns":[{"id":1,"name":"id","type":{"kind":"int4"},"notNull":true},{"id":2,"name":"name","type":{"kind":"text"},"defaultSql":"''unnamed''::text"},{"id":3,"name":"old","type":{"kind":"int4"}},{"id":4,"name":"day","type":{"kind":"date"}}],"layout":{"partitionBy":[3],"bucketing":{"columns":[0],"sortBy":[],"count":2}}}');
INSERT INTO "snapshots" VALUES(16387,4,'INSERT',1797728325206,'bulti',1,0,0,NULL);
INSERT INTO "snapshots" VALUES(16388,0,'CREATE TABLE',1797728325233,'bulti',0,0,0,NULL);
INSERT INTO "snapshots" VALUES(16388,1,'INSERT',1797728325256,'bulti',1,0,0,NULL);
CREATE INDEX dependents ON dependencies (depends_on);
CREATE INDEX files_of_relation ON files (relation_oid, removed_in);
CREATE INDEX held_rows_of_relation ON held_rows (relation_oid, removed_in);
COMMIT;
