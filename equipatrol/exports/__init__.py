"""A result as files: the results folder, GIS layers and a workbook."""

from equipatrol.exports.gis import gis_files
from equipatrol.exports.packing import safe_file_name, zipped
from equipatrol.exports.results import frontier_csv, result_files, write_results

__all__ = ["frontier_csv", "gis_files", "result_files", "safe_file_name", "write_results", "zipped"]
