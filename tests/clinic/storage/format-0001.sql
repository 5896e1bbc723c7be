-- A store of format 0001, with made-up test entries. Frozen: later versions must open it as it is.
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0001');
CREATE TABLE bands (
	id VARCHAR NOT NULL, 
	name VARCHAR NOT NULL, 
	content VARCHAR NOT NULL, 
	selected BOOLEAN NOT NULL, 
	created_at DATETIME NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "bands" VALUES('cbde33fbe027ad31','Own','{"format": "peclinic-band", "version": 1, "name": "Own", "profile": {"montage": "average", "high_pass_hz": 0.5, "low_pass_hz": 25.0, "rate_hz": 64.0, "order": 4, "delay": 1, "window_s": 15.625, "step_s": 1.0, "smoothing": 1}, "block_s": 150.0, "controls": [
{"source": "", "age_years": null, "recorded_s": 150.0, "blocks": {"Cz": [0.05]}, "levels": {"Cz": 0.8}},
{"source": "", "age_years": null, "recorded_s": 150.0, "blocks": {"Cz": [0.051]}, "levels": {"Cz": 0.81}},
{"source": "", "age_years": null, "recorded_s": 150.0, "blocks": {"Cz": [0.052]}, "levels": {"Cz": 0.82}},
{"source": "", "age_years": null, "recorded_s": 150.0, "blocks": {"Cz": [0.053]}, "levels": {"Cz": 0.83}},
{"source": "", "age_years": null, "recorded_s": 150.0, "blocks": {"Cz": [0.054]}, "levels": {"Cz": 0.84}},
{"source": "", "age_years": null, "recorded_s": 150.0, "blocks": {"Cz": [0.055]}, "levels": {"Cz": 0.85}},
{"source": "", "age_years": null, "recorded_s": 150.0, "blocks": {"Cz": [0.056]}, "levels": {"Cz": 0.86}},
{"source": "", "age_years": null, "recorded_s": 150.0, "blocks": {"Cz": [0.057]}, "levels": {"Cz": 0.87}},
{"source": "", "age_years": null, "recorded_s": 150.0, "blocks": {"Cz": [0.058]}, "levels": {"Cz": 0.88}},
{"source": "", "age_years": null, "recorded_s": 150.0, "blocks": {"Cz": [0.059]}, "levels": {"Cz": 0.89}}
]}
',1,'2026-12-21 05:06:54.769327');
CREATE TABLE channel_maps (
	recorder VARCHAR NOT NULL, 
	labels JSON NOT NULL, 
	PRIMARY KEY (recorder)
);
INSERT INTO "channel_maps" VALUES('44c58c87dd9701d67699d45e1b020a49','{"Ch1": "Fp1"}');
CREATE TABLE marks (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	recording_id VARCHAR NOT NULL, 
	kind VARCHAR NOT NULL, 
	onset_s FLOAT NOT NULL, 
	duration_s FLOAT NOT NULL, 
	text VARCHAR NOT NULL, 
	author VARCHAR NOT NULL, 
	created_at DATETIME NOT NULL, 
	FOREIGN KEY(recording_id) REFERENCES recordings (id) ON DELETE CASCADE
);
INSERT INTO "marks" VALUES(1,'7f0fa16780d19b7d','sleep',1.5,9.0,'N1','AB','2026-12-21 05:06:54.713221');
CREATE TABLE patients (
	id VARCHAR NOT NULL, 
	name VARCHAR NOT NULL, 
	record_number VARCHAR NOT NULL, 
	simulated BOOLEAN NOT NULL, 
	impression VARCHAR NOT NULL, 
	birth_date DATE, 
	created_at DATETIME NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "patients" VALUES('b482580bc00fd00b','Test Å','7',0,'Better.','2000-05-06','2026-12-21 05:06:54.122315');
CREATE TABLE pins (
	id VARCHAR NOT NULL, 
	recording_id VARCHAR NOT NULL, 
	"view" JSON NOT NULL, 
	caption VARCHAR NOT NULL, 
	created_at DATETIME NOT NULL, 
	PRIMARY KEY (id), 
	FOREIGN KEY(recording_id) REFERENCES recordings (id) ON DELETE CASCADE
);
INSERT INTO "pins" VALUES('791b25e269bceaec','7f0fa16780d19b7d','{"start_s": 4, "montage": "average", "page_s": 15, "microvolts_per_mm": 7, "high_pass_hz": 1, "low_pass_hz": 70, "notch_hz": 0}','Spikes','2026-12-21 05:06:54.714857');
CREATE TABLE recordings (
	id VARCHAR NOT NULL, 
	visit_id VARCHAR NOT NULL, 
	digest VARCHAR NOT NULL, 
	name VARCHAR NOT NULL, 
	suffix VARCHAR NOT NULL, 
	recorder VARCHAR NOT NULL, 
	recorded_s FLOAT NOT NULL, 
	excluded_electrodes JSON NOT NULL, 
	started_at DATETIME, 
	created_at DATETIME NOT NULL, 
	PRIMARY KEY (id), 
	FOREIGN KEY(visit_id) REFERENCES visits (id) ON DELETE CASCADE
);
INSERT INTO "recordings" VALUES('7f0fa16780d19b7d','c6829c02721c6074','44701ac559462a047df292bb78771eaffe79546bbeb4fe790b11a03f9842c009','a.edf','.edf','44c58c87dd9701d67699d45e1b020a49',20.0,'["Cz"]','2026-03-04 09:30:00.000000','2026-12-21 05:06:54.704299');
CREATE TABLE visits (
	id VARCHAR NOT NULL, 
	patient_id VARCHAR NOT NULL, 
	day DATE NOT NULL, 
	medicines JSON NOT NULL, 
	notes VARCHAR NOT NULL, 
	seizure_count FLOAT, 
	seizure_period VARCHAR, 
	created_at DATETIME NOT NULL, 
	PRIMARY KEY (id), 
	FOREIGN KEY(patient_id) REFERENCES patients (id) ON DELETE CASCADE
);
INSERT INTO "visits" VALUES('c6829c02721c6074','b482580bc00fd00b','2026-03-04','[{"name": "Valproate", "dose": 1000.0, "unit": "mg/day"}]','Tired.',2.0,'week','2026-12-21 05:06:54.702875');
CREATE INDEX ix_visits_patient_id ON visits (patient_id);
CREATE INDEX ix_recordings_digest ON recordings (digest);
CREATE INDEX ix_recordings_visit_id ON recordings (visit_id);
CREATE INDEX ix_marks_recording_id ON marks (recording_id);
CREATE INDEX ix_pins_recording_id ON pins (recording_id);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('marks',1);
COMMIT;
