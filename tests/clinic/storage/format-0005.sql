-- A store of format 0005, with made-up test entries. Frozen: later versions must open it as it is.
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0005');
CREATE TABLE anesthesia_models (
	id VARCHAR NOT NULL, 
	name VARCHAR NOT NULL, 
	content VARCHAR NOT NULL, 
	selected BOOLEAN NOT NULL, 
	created_at DATETIME NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "anesthesia_models" VALUES('69663fb50d22ec03','Own','{
"format": "peclinic-anesthesia",
"name": "Own",
"version": 1,
"profile": {"montage": "as-recorded", "high_pass_hz": 0.5, "low_pass_hz": 38.0, "rate_hz": 128.0, "order": 4, "delay": 1, "window_s": 2.0, "step_s": 2.0, "smoothing": 10},
"features": ["pe_whole_delay1", "pe_whole_delay2", "pe_whole_delay3", "pe_whole_delay4", "pe_whole_delay6", "pe_whole_delay8", "pe_whole_delay12", "pe_below16_delay1", "pe_below16_delay2", "pe_below16_delay3", "pe_below16_delay4", "pe_below16_delay6", "pe_below16_delay8", "pe_below16_delay12", "pe_above4_delay1", "pe_above4_delay2", "pe_above4_delay3", "pe_above4_delay4", "pe_above4_delay6", "pe_above4_delay8", "pe_above4_delay12", "pe_above13_delay1", "pe_above13_delay2", "pe_above13_delay3", "pe_above13_delay4", "pe_above13_delay6", "pe_above13_delay8", "pe_above13_delay12"],
"weights": [11.32429, 9.57546, 6.50671, 0.06762, -6.11694, 2.10472, -2.13922, 7.88931, -0.01746, -3.49812, 4.22864, -6.58962, 7.07298, -3.13879, 14.38363, 13.72327, 4.47919, -4.84715, -22.28574, -15.96094, 5.15254, 20.15532, 79.48375, 4.21931, 59.7563, -125.67146, -31.05766, -20.2193],
"intercept": 7.59911,
"scores": {}
}
',1,'2026-12-21 08:59:52.199332');
CREATE TABLE audit (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	at DATETIME NOT NULL, 
	who VARCHAR NOT NULL, 
	action VARCHAR NOT NULL, 
	detail VARCHAR NOT NULL, 
	patient_id VARCHAR
);
INSERT INTO "audit" VALUES(1,'2026-12-21 08:59:51.507025','command line','added a user','test, administrator',NULL);
INSERT INTO "audit" VALUES(2,'2026-12-21 08:59:51.664329','command line','set a password','test',NULL);
INSERT INTO "audit" VALUES(3,'2026-12-21 08:59:51.668337','test','added a patient','','bb8c6e66a68bdc4f');
INSERT INTO "audit" VALUES(4,'2026-12-21 08:59:52.151048','test','filed a recording','SHA-256 815ec63ad42d8f4428ee4649e3bbe52abcda3af922714904c5afeec8ed241615','bb8c6e66a68bdc4f');
INSERT INTO "audit" VALUES(5,'2026-12-21 08:59:52.157892','test','added marks','2 on recording b589ec9018993075','bb8c6e66a68bdc4f');
INSERT INTO "audit" VALUES(6,'2026-12-21 08:59:52.160741','test','changed the anesthesia review','recording b589ec9018993075','bb8c6e66a68bdc4f');
INSERT INTO "audit" VALUES(7,'2026-12-21 08:59:52.163321','test','issued a report','SHA-256 bb094c25184067415837d8dc66cfa65366384a80625877252719369a2dc80575','bb8c6e66a68bdc4f');
INSERT INTO "audit" VALUES(8,'2026-12-21 08:59:52.186350','test','fitted a model','calibration','bb8c6e66a68bdc4f');
INSERT INTO "audit" VALUES(9,'2026-12-21 08:59:52.191908','test','changed the anesthesia review','fitted_model bcb1198c0211f84b','bb8c6e66a68bdc4f');
INSERT INTO "audit" VALUES(10,'2026-12-21 08:59:52.194148','test','fitted a model','states','bb8c6e66a68bdc4f');
INSERT INTO "audit" VALUES(11,'2026-12-21 08:59:52.196267','test','fitted a model','prediction','bb8c6e66a68bdc4f');
INSERT INTO "audit" VALUES(12,'2026-12-21 08:59:52.199875','test','added a model','anesthesia_models: Own',NULL);
INSERT INTO "audit" VALUES(13,'2026-12-21 08:59:52.201689','test','selected a model','anesthesia_models: 69663fb50d22ec03',NULL);
INSERT INTO "audit" VALUES(14,'2026-12-21 08:59:52.215335','test','added a model','seizure_models: Own',NULL);
INSERT INTO "audit" VALUES(15,'2026-12-21 08:59:52.217506','test','selected a model','seizure_models: e33f90da1ca88a57',NULL);
INSERT INTO "audit" VALUES(16,'2026-12-21 08:59:52.219045','test','added a patient','','1e34bdfdabed145f');
INSERT INTO "audit" VALUES(17,'2026-12-21 08:59:52.220741','test','deleted a patient','','1e34bdfdabed145f');
CREATE TABLE bands (
	id VARCHAR NOT NULL, 
	name VARCHAR NOT NULL, 
	content VARCHAR NOT NULL, 
	selected BOOLEAN NOT NULL, 
	created_at DATETIME NOT NULL, 
	PRIMARY KEY (id)
);
CREATE TABLE channel_maps (
	recorder VARCHAR NOT NULL, 
	labels JSON NOT NULL, 
	PRIMARY KEY (recorder)
);
CREATE TABLE fitted_models (
	id VARCHAR NOT NULL, 
	patient_id VARCHAR NOT NULL, 
	kind VARCHAR NOT NULL, 
	content VARCHAR NOT NULL, 
	fingerprint VARCHAR NOT NULL, 
	patient_ids JSON NOT NULL, 
	in_use BOOLEAN NOT NULL, 
	created_at DATETIME NOT NULL, 
	PRIMARY KEY (id), 
	FOREIGN KEY(patient_id) REFERENCES patients (id) ON DELETE CASCADE
);
INSERT INTO "fitted_models" VALUES('bcb1198c0211f84b','bb8c6e66a68bdc4f','calibration','{"format":"peclinic-calibration","version":1,"content":{"channels":["Midline"],"weights":[2.0],"intercept":-1.0,"scores":[{"phase":"Induction","split":"In time","sensitivity":1.0,"specificity":0.9,"tested":[100,200]}],"notes":["A note."]}}
','4f53cda18c2baa0c0354bb5f9a3ecbe5ed12ab4d8e11ba873c2f11161202b945','["bb8c6e66a68bdc4f"]',1,'2026-12-21 08:59:52.185610');
INSERT INTO "fitted_models" VALUES('d287ebc21b335ccd','bb8c6e66a68bdc4f','states','{"format":"peclinic-states","version":1,"content":{"channel":"C3","patients":1,"marked":2,"entropies":[[[0.0,0.1,0.2,0.3,0.4],[0.5,0.6,0.0,0.1,0.2],[0.3,0.4,0.5,0.6,0.0]],[[0.1,0.2,0.3,0.4,0.5],[0.6,0.0,0.1,0.2,0.3],[0.4,0.5,0.6,0.0,0.1]]],"sample_entropies":[[[0.0,0.1,0.2,0.3,0.4],[0.5,0.6,0.0,0.1,0.2],[0.3,0.4,0.5,0.6,0.0]],[[0.1,0.2,0.3,0.4,0.5],[0.6,0.0,0.1,0.2,0.3],[0.4,0.5,0.6,0.0,0.1]]],"projection":[[[0.0,0.1],[0.5,0.6],[0.3,0.4]],[[0.1,0.2],[0.6,0.0],[0.4,0.5]]],"scores":{"Multiscale PE":{"confusion":[[2,0,0],[0,2,0],[0,0,2]],"p":0.03}},"weights":[[1.0,1.0,1.0],[1.0,1.0,1.0],[1.0,1.0,1.0],[1.0,1.0,1.0],[1.0,1.0,1.0]],"intercepts":[0.0,0.0,0.0]}}
','2364bf110a6f225a00669306a8e363b0c8f125d2618d153d6e121ecb6c7bd848','["bb8c6e66a68bdc4f"]',0,'2026-12-21 08:59:52.193981');
INSERT INTO "fitted_models" VALUES('e27b19237ddd1595','bb8c6e66a68bdc4f','prediction','{"format":"peclinic-prediction","version":1,"content":{"protocol":{"horizon_min":60.0,"lead_min":1.0,"postictal_min":30.0,"positive_s":30.0,"ratio":8},"predictor":{"channels":["C3"],"machine":{"centre":[0.0],"spread":[1.0],"vectors":[[1.0]],"weights":[1.0],"intercept":0.0,"penalty":1.0,"gamma":0.5},"threshold":36,"horizon_s":3600.0},"blocks":[{"end_s":360.0,"votes":40,"threshold":36,"alarm":true}],"seizures":[{"onset_s":900.0,"is_scored":true,"warning_s":540.0}],"false_alarms":0,"between_s":14400.0,"expected_by_chance":0.0,"p":0.2,"by_clock":true,"recordings_left_out":0}}
','2364bf110a6f225a00669306a8e363b0c8f125d2618d153d6e121ecb6c7bd848','["bb8c6e66a68bdc4f"]',0,'2026-12-21 08:59:52.196141');
CREATE TABLE guesses (
	"key" VARCHAR NOT NULL, 
	failed INTEGER NOT NULL, 
	last_at DATETIME NOT NULL, 
	PRIMARY KEY ("key")
);
CREATE TABLE invitations (
	digest VARCHAR NOT NULL, 
	user_id VARCHAR, 
	created_at DATETIME NOT NULL, 
	PRIMARY KEY (digest), 
	FOREIGN KEY(user_id) REFERENCES users (id) ON DELETE CASCADE
);
CREATE TABLE jobs (
	id VARCHAR NOT NULL, 
	recording_id VARCHAR NOT NULL, 
	state VARCHAR NOT NULL, 
	progress FLOAT NOT NULL, 
	attempts INTEGER NOT NULL, 
	created_at DATETIME NOT NULL, 
	PRIMARY KEY (id), 
	FOREIGN KEY(recording_id) REFERENCES recordings (id) ON DELETE CASCADE
);
INSERT INTO "jobs" VALUES('57143ce48fd7c3aa','b589ec9018993075','waiting',0.0,0,'2026-12-21 08:59:52.149796');
CREATE TABLE loose_files (
	digest VARCHAR NOT NULL, 
	PRIMARY KEY (digest)
);
INSERT INTO "loose_files" VALUES('815ec63ad42d8f4428ee4649e3bbe52abcda3af922714904c5afeec8ed241615');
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
INSERT INTO "marks" VALUES(1,'b589ec9018993075','seizure',1.5,9.0,'left','Test User','2026-12-21 08:59:52.157345');
INSERT INTO "marks" VALUES(2,'b589ec9018993075','not a seizure',12.0,3.0,'','Test User','2026-12-21 08:59:52.157345');
CREATE TABLE patients (
	id VARCHAR NOT NULL, 
	name VARCHAR NOT NULL, 
	record_number VARCHAR NOT NULL, 
	simulated BOOLEAN NOT NULL, 
	impression VARCHAR NOT NULL, 
	birth_date DATE, 
	created_at DATETIME NOT NULL, deleted_at DATETIME, 
	PRIMARY KEY (id)
);
INSERT INTO "patients" VALUES('bb8c6e66a68bdc4f','Test Å','7',0,'','2000-05-06','2026-12-21 08:59:51.667348',NULL);
INSERT INTO "patients" VALUES('1e34bdfdabed145f','Test Deleted','',0,'',NULL,'2026-12-21 08:59:52.218698','2026-12-21 08:59:52.219727');
CREATE TABLE pins (
	id VARCHAR NOT NULL, 
	recording_id VARCHAR NOT NULL, 
	"view" JSON NOT NULL, 
	caption VARCHAR NOT NULL, 
	created_at DATETIME NOT NULL, 
	PRIMARY KEY (id), 
	FOREIGN KEY(recording_id) REFERENCES recordings (id) ON DELETE CASCADE
);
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
	created_at DATETIME NOT NULL, under_anesthesia BOOLEAN DEFAULT 0 NOT NULL, 
	PRIMARY KEY (id), 
	FOREIGN KEY(visit_id) REFERENCES visits (id) ON DELETE CASCADE
);
INSERT INTO "recordings" VALUES('b589ec9018993075','a01e7be667ad27fe','815ec63ad42d8f4428ee4649e3bbe52abcda3af922714904c5afeec8ed241615','a.edf','.edf','44c58c87dd9701d67699d45e1b020a49',20.0,'[]',NULL,'2026-12-21 08:59:52.149050',1);
CREATE TABLE reports (
	id VARCHAR NOT NULL, 
	patient_id VARCHAR NOT NULL, 
	author VARCHAR NOT NULL, 
	digest VARCHAR NOT NULL, 
	created_at DATETIME NOT NULL, 
	content BLOB NOT NULL, 
	PRIMARY KEY (id), 
	FOREIGN KEY(patient_id) REFERENCES patients (id) ON DELETE CASCADE
);
INSERT INTO "reports" VALUES('6102da08e9a91ec6','bb8c6e66a68bdc4f','Test User','bb094c25184067415837d8dc66cfa65366384a80625877252719369a2dc80575','2026-12-21 08:59:52.162495',X'255044462074657374');
CREATE TABLE seizure_models (
	id VARCHAR NOT NULL, 
	name VARCHAR NOT NULL, 
	content VARCHAR NOT NULL, 
	selected BOOLEAN NOT NULL, 
	created_at DATETIME NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "seizure_models" VALUES('e33f90da1ca88a57','Own','{
"format": "peclinic-seizures",
"name": "Own",
"version": 1,
"profile": {"montage": "longitudinal", "high_pass_hz": 1.0, "low_pass_hz": 34.0, "rate_hz": 128.0, "order": 3, "delay": 1, "window_s": 2.0, "step_s": 1.0, "smoothing": 1},
"features": ["brief.pe_order3_delay1_scale1", "brief.pe_order3_delay2_scale1", "brief.pe_order3_delay4_scale1", "brief.pe_order3_delay8_scale1", "brief.pe_order4_delay3_scale1", "brief.pe_order3_delay1_scale4", "brief.pe_order3_delay1_scale8", "brief.amplitude", "brief.line_length", "brief.rhythm", "brief.antiphase", "brief.slope_rhythm", "brief.slope_antiphase", "brief.envelope_rhythm", "brief.kurtosis", "brief.sharpness", "brief.unevenness", "brief.envelope_unevenness", "brief.skew", "brief.slope_skew", "brief.peakedness", "brief.peak_frequency", "brief.power_1_2.5", "brief.power_2.5_4", "brief.power_4_7", "brief.power_7_11.5", "brief.power_11.5_17", "brief.power_17_26", "brief.power_26_36", "sustained.rhythm", "sustained.antiphase", "sustained.slope_rhythm", "sustained.slope_antiphase", "sustained.envelope_rhythm", "sustained.peakedness", "sustained.kurtosis", "sustained.sharpness", "sustained.unevenness", "sustained.envelope_unevenness", "sustained.skew", "sustained.slope_skew", "spread.amplitude", "spread.line_length", "spread.peak_frequency", "change.pe_order3_delay1_scale1", "change.pe_order3_delay2_scale1", "change.pe_order3_delay4_scale1", "change.pe_order3_delay8_scale1", "change.amplitude", "change.line_length", "change.rhythm", "change.slope_rhythm", "change.peak_frequency", "change.kurtosis", "change.power_1_2.5", "change.power_2.5_4", "change.power_4_7", "change.power_7_11.5", "change.power_11.5_17", "change.power_17_26", "change.power_26_36", "brief.pe_order3_delay1_scale1", "brief.pe_order3_delay2_scale1", "brief.pe_order3_delay4_scale1", "brief.pe_order3_delay8_scale1", "brief.pe_order4_delay3_scale1", "brief.pe_order3_delay1_scale4", "brief.pe_order3_delay1_scale8", "brief.amplitude", "brief.line_length", "brief.rhythm", "brief.antiphase", "brief.slope_rhythm", "brief.slope_antiphase", "brief.envelope_rhythm", "brief.kurtosis", "brief.sharpness", "brief.unevenness", "brief.envelope_unevenness", "brief.skew", "brief.slope_skew", "brief.peakedness", "brief.peak_frequency", "brief.power_1_2.5", "brief.power_2.5_4", "brief.power_4_7", "brief.power_7_11.5", "brief.power_11.5_17", "brief.power_17_26", "brief.power_26_36", "sustained.rhythm", "sustained.antiphase", "sustained.slope_rhythm", "sustained.slope_antiphase", "sustained.envelope_rhythm", "sustained.peakedness", "sustained.kurtosis", "sustained.sharpness", "sustained.unevenness", "sustained.envelope_unevenness", "sustained.skew", "sustained.slope_skew", "spread.amplitude", "spread.line_length", "spread.peak_frequency", "brief_far.pe_order3_delay1_scale1", "brief_far.pe_order3_delay2_scale1", "brief_far.pe_order3_delay4_scale1", "brief_far.pe_order3_delay8_scale1", "brief_far.pe_order4_delay3_scale1", "brief_far.pe_order3_delay1_scale4", "brief_far.pe_order3_delay1_scale8", "brief_far.amplitude", "brief_far.line_length", "brief_far.rhythm", "brief_far.antiphase", "brief_far.slope_rhythm", "brief_far.slope_antiphase", "brief_far.envelope_rhythm", "brief_far.peakedness", "brief_far.kurtosis", "brief_far.sharpness", "brief_far.unevenness", "brief_far.power_1_2.5", "brief_far.power_2.5_4", "brief_far.power_4_7", "brief_far.power_7_11.5", "brief_far.power_11.5_17", "brief_far.power_17_26", "brief_far.power_26_36", "brief_far.largest_rise", "brief_far.new_peak", "brief_far.new_trough", "brief_near.pe_order3_delay1_scale1", "brief_near.pe_order3_delay2_scale1", "brief_near.pe_order3_delay4_scale1", "brief_near.pe_order3_delay8_scale1", "brief_near.pe_order4_delay3_scale1", "brief_near.pe_order3_delay1_scale4", "brief_near.pe_order3_delay1_scale8", "brief_near.amplitude", "brief_near.line_length", "brief_near.rhythm", "brief_near.antiphase", "brief_near.slope_rhythm", "brief_near.slope_antiphase", "brief_near.envelope_rhythm", "brief_near.peakedness", "brief_near.kurtosis", "brief_near.sharpness", "brief_near.unevenness", "brief_near.power_1_2.5", "brief_near.power_2.5_4", "brief_near.power_4_7", "brief_near.power_7_11.5", "brief_near.power_11.5_17", "brief_near.power_17_26", "brief_near.power_26_36", "brief_near.largest_rise", "brief_near.new_peak", "brief_near.new_trough", "sustained_near.pe_order3_delay1_scale1", "sustained_near.pe_order3_delay2_scale1", "sustained_near.pe_order3_delay4_scale1", "sustained_near.pe_order3_delay8_scale1", "sustained_near.pe_order4_delay3_scale1", "sustained_near.pe_order3_delay1_scale4", "sustained_near.pe_order3_delay1_scale8", "sustained_near.amplitude", "sustained_near.line_length", "sustained_near.rhythm", "sustained_near.antiphase", "sustained_near.slope_rhythm", "sustained_near.slope_antiphase", "sustained_near.envelope_rhythm", "sustained_near.peakedness", "sustained_near.kurtosis", "sustained_near.sharpness", "sustained_near.unevenness", "sustained_near.power_1_2.5", "sustained_near.power_2.5_4", "sustained_near.power_4_7", "sustained_near.power_7_11.5", "sustained_near.power_11.5_17", "sustained_near.power_17_26", "sustained_near.power_26_36", "sustained_near.largest_rise", "sustained_near.new_peak", "sustained_near.new_trough", "brief_near.persistence", "sustained_near.persistence"],
"least_evidence": {"low": 19.414, "standard": 6.321, "high": 1.612},
"amplitudes_uv": [3.3, 117.8],
"alone": {"centre": [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0], "gain": [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0], "members": [{"hidden": [[0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0]], "hidden_bias": [0.0], "focal": [0.0], "diffuse": [0.0], "bias": [0.0]}]},
"against_baseline": {"centre": [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0], "gain": [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0], "members": [{"hidden": [[0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0], [0.0]], "hidden_bias": [0.0], "focal": [0.0], "diffuse": [0.0], "bias": [0.0]}]},
"scores": {}
}
',1,'2026-12-21 08:59:52.214816');
CREATE TABLE sign_ins (
	digest VARCHAR NOT NULL, 
	user_id VARCHAR NOT NULL, 
	created_at DATETIME NOT NULL, 
	active_at DATETIME NOT NULL, 
	PRIMARY KEY (digest), 
	FOREIGN KEY(user_id) REFERENCES users (id) ON DELETE CASCADE
);
CREATE TABLE users (
	id VARCHAR NOT NULL, 
	login VARCHAR NOT NULL, 
	name VARCHAR NOT NULL, 
	role VARCHAR NOT NULL, 
	password_hash VARCHAR, 
	subject VARCHAR, 
	disabled BOOLEAN NOT NULL, 
	created_at DATETIME NOT NULL, 
	PRIMARY KEY (id), 
	UNIQUE (login), 
	UNIQUE (subject)
);
INSERT INTO "users" VALUES('450563681447c37c','test','Test User','administrator','$argon2id$v=19$m=65536,t=3,p=4$k3cpO6c1PXiGq3gVhPe50A$aU5m0Zu8Pbqgslg7iDRnp8+w8yGTGh6Dgf/sh7R6b58',NULL,0,'2026-12-21 08:59:51.506318');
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
INSERT INTO "visits" VALUES('a01e7be667ad27fe','bb8c6e66a68bdc4f','2026-03-04','[{"name": "Valproate", "dose": 1000, "unit": "mg/day"}]','Tired.',2.0,'week','2026-12-21 08:59:52.148209');
CREATE INDEX ix_visits_patient_id ON visits (patient_id);
CREATE INDEX ix_recordings_visit_id ON recordings (visit_id);
CREATE INDEX ix_recordings_digest ON recordings (digest);
CREATE INDEX ix_marks_recording_id ON marks (recording_id);
CREATE INDEX ix_pins_recording_id ON pins (recording_id);
CREATE INDEX ix_fitted_models_patient_id ON fitted_models (patient_id);
CREATE INDEX ix_sign_ins_user_id ON sign_ins (user_id);
CREATE INDEX ix_invitations_user_id ON invitations (user_id);
CREATE INDEX ix_reports_patient_id ON reports (patient_id);
CREATE INDEX ix_jobs_recording_id ON jobs (recording_id);
CREATE INDEX ix_audit_patient_id ON audit (patient_id);
CREATE INDEX ix_audit_at ON audit (at);
CREATE TRIGGER audit_no_update BEFORE UPDATE ON audit BEGIN SELECT RAISE(ABORT, 'audit is append-only'); END;
CREATE TRIGGER audit_no_delete BEFORE DELETE ON audit BEGIN SELECT RAISE(ABORT, 'audit is append-only'); END;
CREATE TRIGGER reports_no_update BEFORE UPDATE ON reports BEGIN SELECT RAISE(ABORT, 'reports is append-only'); END;
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('audit',17);
INSERT INTO "sqlite_sequence" VALUES('marks',2);
COMMIT;
