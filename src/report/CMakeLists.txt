overtone_room(report src/report PRIVATE nlohmann_json::nlohmann_json)
