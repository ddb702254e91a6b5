INSERT INTO authors VALUES (1, 'Ursula K. Le Guin'), (2, 'Italo Calvino');
INSERT INTO books (author_id, title, genres, finished_at) VALUES
  (1, 'A Wizard of Earthsea', '["Fantasy", "Coming of age"]', unixepoch('now', '-12 days')),
  (1, 'The Dispossessed', '["Science fiction", "Utopia"]', NULL),
  (2, 'Invisible Cities', '["Fable", "Travel"]', NULL),
  (2, 'Cosmicomics', '["Short stories"]', NULL);
