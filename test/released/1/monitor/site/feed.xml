<?xml version="1.0" encoding="utf-8"?>
<feed xmlns="http://www.w3.org/2005/Atom"><id>urn:crowd-status:9zbiy4yhuc</id><title>Example status</title><link href="http://127.0.0.1:18461/"/>
<author><name>Bern</name></author><updated>2026-12-03T21:00:00.000Z</updated>
<entry><id>urn:crowd-status:9zbiy4yhuc:2klmvqtoom</id><title>API is down</title><link href="http://127.0.0.1:18461/"/>
<updated>2026-12-03T21:00:00.000Z</updated><content type="text">HTTP 503
Since 2026-12-03T21:00:00Z, seen from Bern</content></entry>
<entry><id>urn:crowd-status:9zbiy4yhuc:etjgnql3ji</id><title>Shop was down for 12 h</title><link href="http://127.0.0.1:18461/"/>
<updated>2026-12-03T15:00:00.000Z</updated><content type="text">HTTP 503
Since 2026-12-03T03:00:00Z, seen from Bern</content></entry>
<entry><id>urn:crowd-status:9zbiy4yhuc:5e5sex4arz</id><title>Mail is down</title><link href="http://127.0.0.1:18461/"/>
<updated>2026-12-02T09:00:00.000Z</updated><content type="text">HTTP 503
Since 2026-12-02T09:00:00Z, seen from Bern</content></entry>
<entry><id>urn:crowd-status:9zbiy4yhuc:8zs52szp4u</id><title>Partner was down for 12 h</title><link href="http://127.0.0.1:18461/"/>
<updated>2026-12-02T09:00:00.000Z</updated><content type="text">HTTP 503
Since 2026-12-01T21:00:00Z, seen from Bern</content></entry>
<entry><id>urn:crowd-status:9zbiy4yhuc:1hf819dl8p</id><title>Slow orders</title><link href="http://127.0.0.1:18461/"/>
<updated>2026-12-02T03:00:00.000Z</updated><content type="text">From 2026-12-01T15:00:00.000Z
Until 2026-12-02T03:00:00.000Z</content></entry>
<entry><id>urn:crowd-status:9zbiy4yhuc:9tiixt7vti</id><title>Shop was down for 12 h</title><link href="http://127.0.0.1:18461/"/>
<updated>2026-12-02T03:00:00.000Z</updated><content type="text">HTTP 503
Since 2026-12-01T15:00:00Z, seen from Bern</content></entry>
</feed>
