"""What becomes of each key of a job: it is honoured, it cannot change a curve, or it is unsupported."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ...errors import InputError, Warn, listing
from ...language import tr
from .conventions import Unsupported
from .job_ini import Ini

SETTING, MEASURE, REGION = "setting", "measure", "region"

_HONOURED = """
    description calculation_mode sites sites_csv sites_file site_model_file site_model_csv region region_grid_spacing
    max_site_model_distance reference_vs30_value reference_vs30_type reference_depth_to_1pt0km_per_sec
    reference_depth_to_2pt5km_per_sec reference_backarc source_model_logic_tree_file source_model_file
    gsim_logic_tree_file gsim number_of_logic_tree_samples rupture_mesh_spacing complex_fault_mesh_spacing
    width_of_mfd_bin area_source_discretization shift_hypo investigation_time intensity_measure_types_and_levels
    iml_disagg truncation_level maximum_distance filter_distance minimum_magnitude minimum_distance use_rates
    horiz_comp_to_geom_mean poes poes_disagg quantiles quantile_hazard_curves individual_rlzs individual_curves
    std std_hazard_curves max max_hazard_curves mean mean_hazard_curves hazard_maps uniform_hazard_spectra
"""
_SHORTCUTS = "pointsource_distance ps_grid_spacing collapse_level minimum_intensity point_rupture_bins"
# They steer OpenQuake's own work, or ask for results other than curves.
_HARMLESS = """
    export_dir exports export_multi_curves random_seed master_seed ses_seed sampling_method oversampling
    concurrent_tasks max_sites_disagg max_sites_per_tile max_potential_paths max_data_transfer max_weight min_weight
    split_sources split_level split_time split_by_gsim outs_per_task time_per_task max_blocks tiling cache
    cache_distances keep_source_groups optimize_same_id_sources source_chunks pmap_max_gb minimum_engine_version
    save_disk_space disagg_by_src disagg_outputs disagg_bin_edges num_epsilon_bins mag_bin_width distance_bin_width
    coordinate_bin_width epsilon_star num_rlzs_disagg rlz_index postproc_func postproc_args infer_occur_rates
    intensity_measure_types ses_per_logic_tree_path ground_motion_fields hazard_curves_from_gmfs save_ruptures
    ground_motion_correlation_model ground_motion_correlation_params cross_correlation cross_correlation_model
    ruptures_per_block compare_with_classical extreme_gmv mea_tau_phi imt_ref mosaic_model ignore_encoding_errors
    risk_investigation_time asset_hazard_distance region_constraint return_periods
"""
_CHANGING = """
    amplification_csv amplification_file amplification_method soil_intensities vs30_tolerance reqv reqv_file
    reqv_ignore_sources source_id discard_trts smlt_branch sm_lt_path collapse_gsim_logic_tree floating_x_step
    floating_y_step sites_slice tile_spec site_labels site_class override_vs30 rupture_model_file rupture_dict
    ruptures_file ruptures_csv gmfs_file gmfs_csv hazard_curves_file hazard_curves_csv hazard_calculation_id
    shakemap_id shakemap_uri station_data_file geometry_file base_path maximum_magnitude xvf
"""
# Any other file may change the curves, as `reqv_hdf5` does, unless it serves to compute losses.
_FILE = re.compile(r"(?!.*(exposure|vulnerability|fragility|consequence|taxonomy|insurance))\w+_(file|csv|hdf5|xml)")
_OFF = ("false", "none", "0", "0.0", "{}", "[]")


def review_keys(ini: Ini, warn: Warn, inform: Warn) -> Iterator[Unsupported]:
    yield from _review_mode(ini, inform)
    keys = [key for key, value in ini.values.items() if key not in _HONOURED.split() and value.lower() not in _OFF]
    if shortcuts := [key for key in keys if key in _SHORTCUTS.split()]:
        inform(
            tr("OpenQuake's shortcuts are not part of the model, and are not taken: {keys}.").format(
                keys=listing(shortcuts)
            )
        )
    if harmless := [key for key in keys if key in _HARMLESS.split()]:
        inform(tr("These keys do not change the curves, and are not used: {keys}.").format(keys=listing(harmless)))
    changing = [key for key in keys if key in _CHANGING.split() or _FILE.fullmatch(key)]
    if unknown := [key for key in keys if key not in (*shortcuts, *harmless, *changing)]:
        warn(
            tr("{file} has keys that Sismo does not know and does not use: {keys}. Check their spelling.").format(
                file=ini.name, keys=listing(unknown)
            )
        )
    yield from (Unsupported(SETTING, key, ini.name) for key in changing)


def _review_mode(ini: Ini, inform: Warn) -> Iterator[Unsupported]:
    mode = ini.text("calculation_mode").lower() or "classical"
    if mode == "disaggregation":
        inform(tr("This is a disaggregation job. Its hazard curves are computed, and not its disaggregation."))
    elif re.fullmatch(r"event_based\w*|ebrisk|classical_\w+", mode):
        yield Unsupported(SETTING, f"calculation_mode = {mode}", ini.name)
    elif mode not in ("classical", "preclassical"):
        raise InputError(
            tr("{file} has calculation_mode = {mode}, which gives no hazard curves. Choose a classical job.").format(
                file=ini.name, mode=mode[:40]
            )
        )
