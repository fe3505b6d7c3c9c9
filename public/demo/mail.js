mailStatus({ "status": "good" });
